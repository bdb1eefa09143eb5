import { type BaseMessage, type BaseMessageLike, coerceMessageLikeToMessage } from "@langchain/core/messages";
import { BaseChatPromptTemplate } from "@langchain/core/prompts";
import type { PromptTypes, TaskTypeOf } from "../runtime/prompt-types.js";
import type { Registry } from "../runtime/registry.js";
import { merge, type Values } from "../runtime/values.js";
import { langChainRequest, messageOf } from "./langchain.js";
import type { AdapterOptions } from "./options.js";

type TemplateOptions = Partial<Pick<AdapterOptions, "model" | "onUnsupported">>;

/** The generated type of a prompt's values, or any values for a pack without types. */
type VarsOf<P extends PromptTypes<P>, TaskType extends keyof P> = string extends keyof P ? Values : P[TaskType]["vars"];

class PackPromptTemplate<P extends PromptTypes<P>> extends BaseChatPromptTemplate {
  // LangChain could not load it again: it holds a registry.
  override lc_serializable = false;

  constructor(
    private readonly registry: Registry<P>,
    private readonly taskType: TaskTypeOf<P>,
    private readonly options: TemplateOptions,
    private readonly bound: Values = {},
  ) {
    // The names are set afterwards, because the base class refuses a variable named `stop`.
    super({ inputVariables: [] });
    const { requiredVars, version } = registry.getInfo(taskType);
    this.inputVariables = requiredVars.filter((name) => !Object.hasOwn(bound, name));
    this.name = taskType;
    this.metadata = { promptpack_prompt: taskType, promptpack_version: version };
  }

  _getPromptType(): string {
    return "chat";
  }

  async partial(values: Values): Promise<PackPromptTemplate<P>> {
    return new PackPromptTemplate(this.registry, this.taskType, this.options, { ...this.bound, ...values });
  }

  async formatMessages(values: Values): Promise<BaseMessage[]> {
    // As in LangChain's own templates, a partial value may be a function that gives it.
    const bound = await Promise.all(
      Object.entries(this.bound).map(async ([name, value]) => [
        name,
        typeof value === "function" ? await value() : value,
      ]),
    );
    const vars = merge(Object.fromEntries(bound), Object.entries(values ?? {}));
    const prompt = this.registry.loadWithVars(this.taskType, vars, this.options.model);
    const request = langChainRequest(prompt, this.options);
    return request.turns.map((turn) =>
      coerceMessageLikeToMessage((turn.instance as BaseMessageLike | undefined) ?? messageOf(turn, request)),
    );
  }
}

/**
 * A prompt of a pack as a LangChain chat prompt template. `model` picks the override.
 *
 * @example
 * await toPromptTemplate(registry, "triage").pipe(chatModel).invoke({ company: "Acme" });
 */
export function toPromptTemplate<P extends PromptTypes<P>, TaskType extends TaskTypeOf<P>>(
  registry: Registry<P>,
  taskType: TaskType,
  options: TemplateOptions = {},
): BaseChatPromptTemplate<VarsOf<P, TaskType>> {
  const template: BaseChatPromptTemplate = new PackPromptTemplate(registry, taskType, options);
  return template as BaseChatPromptTemplate<VarsOf<P, TaskType>>;
}
