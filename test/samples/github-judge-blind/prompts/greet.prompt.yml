messages:
  - role: user
    content: Say hello.
evaluators:
  - name: polite
    llm:
      prompt: Is {{response}} polite?
      choices:
        - { choice: "yes", score: 1 }
