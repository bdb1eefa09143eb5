kind: PromptConfig
spec:
  task_type: greet
  messages:
    - { role: user, content: Hello }
    - { role: assistant, content: Hello }
    - { role: system, content: Be brief. }
    - { role: user, content: Bye }
  parameters:
    temperature: 0.2
    top_p: 0.9
  allowed_tools: [mcp__find]
  tool_policy: { tool_choice: required }
  model_overrides:
    gpt-5:
      parameters: { temperature: null, top_p: null, reasoning: none }
    claude-opus-*:
      parameters: { temperature: null, top_p: null }
