kind: Tool
metadata:
  name: find_find_find_find_find_find_find_find_find_find_find_find_find_order
spec:
  description: Finds an order.
