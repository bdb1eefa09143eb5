kind: PromptConfig
metadata:
  name: greet
spec:
  system_template: |
    {{ name | upper }}
    {{#if tier == 1}}x{{/if}}
    {{user's name}}
