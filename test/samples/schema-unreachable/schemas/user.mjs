export const User = { type: "object" };
