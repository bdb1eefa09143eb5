messages:
  - role: user
    content: Greet {{ name }}.
