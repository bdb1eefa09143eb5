kind: PromptConfig
metadata:
  name: greet
spec:
  variables:
    - name: topic
      default: Please tell me about the opening hours of your shop today.
      validation: { pattern: '^(\w+\s?)+$' }
  system_template: |
    {{topic}}
