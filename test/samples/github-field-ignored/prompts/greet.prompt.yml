modelParameters:
  temprature: 0.2
messages:
  - role: user
    content: Hello.
