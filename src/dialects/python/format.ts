import { bounded } from "../limits.js";
import { fixed, scientific } from "./decimal.js";
import { ascii, float, isFloat, isNumber, repr, str, typeName } from "./repr.js";

const SPEC =
  /^(?:(?<fill>.)?(?<align>[<>=^]))?(?<sign>[-+ ])?(?<z>z)?(?<alternate>#)?(?<zero>0)?(?<width>\d+)?(?<group>[,_])?(?:\.(?<precision>\d+))?(?<type>[bcdeEfFgGnosxX%])?$/su;

type Spec = Partial<
  Record<"fill" | "align" | "sign" | "z" | "alternate" | "zero" | "width" | "group" | "precision" | "type", string>
>;

export const CONVERSIONS = { r: repr, s: str, a: ascii };
const RADIXES: Record<string, number> = { b: 2, o: 8, x: 16, X: 16 };

export function parseSpec(text: string): Spec {
  const spec: Spec | undefined = SPEC.exec(text)?.groups;
  const refusesGroup = spec?.group && (spec.group === "," ? /[bcnosxX]/ : /[cns]/).test(spec.type ?? "");
  if (!spec || refusesGroup) throw new Error(`${repr(text)} is no format spec`);
  bounded(Number(spec.width ?? 0));
  if (spec.type && spec.type !== "s") bounded(Number(spec.precision ?? 0), "digits of precision");
  return spec;
}

function pad(prefix: string, body: string, spec: Spec, defaultAlign: string): string {
  const { fill = spec.zero ?? " ", align = defaultAlign } = spec;
  const room = Math.max(0, Number(spec.width ?? 0) - prefix.length - [...body].length);
  if (align === "=") return prefix + fill.repeat(room) + body;
  const left = align === ">" ? room : align === "^" ? Math.floor(room / 2) : 0;
  return fill.repeat(left) + prefix + body + fill.repeat(room - left);
}

const exponentText = (exponent: number): string =>
  `e${exponent < 0 ? "-" : "+"}${`${Math.abs(exponent)}`.padStart(2, "0")}`;

function floatText(size: number, { type = "", precision, alternate }: Spec): string {
  if (!Number.isFinite(size)) return repr(size);
  const places = bounded(Number(precision ?? 6), "digits of precision");
  const pointed = (text: string): string => (alternate && !text.includes(".") ? text.replace(/e|$/, ".$&") : text);
  if (/[fF%]/.test(type)) return pointed(fixed(size, places));
  if (!type && !precision) return pointed(repr(float(size)));
  const digits = /e/i.test(type) ? places + 1 : Math.max(places, 1);
  const [mantissa, exponent] = scientific(size, digits - 1);
  if (/e/i.test(type)) return pointed(mantissa) + exponentText(exponent);
  const tidy = (text: string): string => (alternate ? pointed(text) : text.replace(/\.0*$|(\.\d*[1-9])0+$/, "$1"));
  if (exponent < -4 || exponent >= (type ? digits : digits - 1)) return tidy(mantissa) + exponentText(exponent);
  const text = tidy(fixed(size, digits - 1 - exponent));
  return type || text.includes(".") ? text : `${text}.0`;
}

/** Zeros that pad a number are grouped with its digits. */
function grouped(body: string, separator: string, every: number, width: number): string {
  const whole = (every === 4 ? /^\w+/ : /^\d+/).exec(body)?.[0];
  if (!whole) return body;
  const rest = body.slice(whole.length);
  const room = width - rest.length;
  const digits = whole.padStart(room - Math.floor((room - 1) / (every + 1)), "0");
  const groups: string[] = [];
  for (let end = digits.length; end > 0; end -= every) groups.push(digits.slice(Math.max(0, end - every), end));
  return groups.reverse().join(separator) + rest;
}

function formatNumber(value: unknown, spec: Spec): string | undefined {
  const { type = "", sign = "-", group } = spec;
  const number = Number(value);
  const radix = RADIXES[type];
  let isNegative = number < 0;
  let body: string;
  if (isFloat(value) || /[efg%]/i.test(type)) {
    if (/[bcdosx]/i.test(type)) return;
    body = type === "%" ? `${floatText(Math.abs(number) * 100, spec)}%` : floatText(Math.abs(number), spec);
    isNegative = (isNegative || Object.is(number, -0)) && !(spec.z && /^[0.]+(?:[e%]|$)/.test(body));
  } else {
    if (type === "s" || spec.precision || spec.z || (type === "c" && (spec.sign || spec.alternate))) return;
    const digits = BigInt(value as number).toString(radix);
    body = type === "c" ? String.fromCodePoint(number) : digits.replace("-", "");
  }
  const prefix = (isNegative ? "-" : sign === "-" ? "" : sign) + (radix && spec.alternate ? `0${type}` : "");
  const align = spec.align ?? (spec.zero ? "=" : ">");
  const zeroWidth = align === "=" && (spec.fill ?? spec.zero) === "0" ? Number(spec.width ?? 0) - prefix.length : 0;
  if (group) body = grouped(body, group, radix ? 4 : 3, zeroWidth);
  return pad(prefix, /[EFGX]/.test(type) ? body.toUpperCase() : body, spec, align);
}

function formatString(text: string, spec: Spec): string | undefined {
  if ((spec.type ?? "s") !== "s" || spec.sign || spec.z || spec.alternate || spec.group || spec.align === "=") return;
  return pad("", spec.precision ? [...text].slice(0, Number(spec.precision)).join("") : text, spec, "<");
}

/** Python's `format(value, spec)`. */
export function format(value: unknown, text: string): string {
  if (text === "") return str(value);
  const spec = parseSpec(text);
  const result =
    typeof value === "string" ? formatString(value, spec) : isNumber(value) ? formatNumber(value, spec) : undefined;
  if (result === undefined) throw new Error(`the format spec ${repr(text)} does not fit ${typeName(value)}`);
  return result;
}

/** Python's `template % values`. */
export function percentFormat(template: string, take: (key: string | undefined) => unknown): string {
  const conversion = /%(?:\(([^)]*)\))?([-+ #0]*)(\d*)(\.\d+)?(.?)/gs;
  let size = 0;
  return template.replace(conversion, (whole, key, flags: string, width: string, precision = "", type: string) => {
    if (type === "%") return "%";
    if (!/[rsadioxXeEfFgG]/.test(type)) throw new Error(`${repr(whole)} is no conversion`);
    size = bounded(size + Number(width));
    const value = take(key);
    const has = (flag: string): string => (flags.includes(flag) ? flag : "");
    if (type === "r" || type === "s" || type === "a")
      return format(CONVERSIONS[type](value), `${has("-") ? "<" : ">"}${width}${precision}`);
    const layout = `${has("-") && "<"}${has("+") || has(" ")}${has("#")}${has("-") ? "" : has("0")}${width}`;
    if (type !== "d" && type !== "i") return format(value, layout + precision + type);
    return format(isNumber(value) && typeof value !== "bigint" ? Math.trunc(Number(value)) : value, `${layout}d`);
  });
}
