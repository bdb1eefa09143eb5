kind: Tool
metadata:
  name: find
spec:
  description: Finds an order.
  input_schema:
    type: object
    properties:
      id: { type: string, pattern: "^(?!0)[0-9]+$" }
      email: { type: string }
    anyOf: [{ required: [id] }, { required: [email] }]
