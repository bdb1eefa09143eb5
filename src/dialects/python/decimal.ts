/** `size` × 10^`places`, rounded half to even on the exact binary value, which `toFixed` does not do. */
function scaled(size: number, places: number): bigint {
  let [whole, divisor] = [size, 1n];
  for (; !Number.isInteger(whole); whole *= 2) divisor *= 2n;
  const power = 10n ** BigInt(Math.abs(places));
  const dividend = places < 0 ? BigInt(whole) : BigInt(whole) * power;
  if (places < 0) divisor *= power;
  const quotient = dividend / divisor;
  const twiceRest = (dividend % divisor) * 2n;
  return twiceRest > divisor || (twiceRest === divisor && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** `size` is finite and not negative, here and below. */
export function fixed(size: number, places: number): string {
  const digits = `${scaled(size, places)}`.padStart(places + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

export function scientific(size: number, places: number): [mantissa: string, exponent: number] {
  let exponent = Number(size.toExponential(100).split("e")[1]);
  let digits = `${scaled(size, places - exponent)}`.padStart(places + 1, "0");
  if (digits.length > places + 1) [digits, exponent] = [digits.slice(0, -1), exponent + 1];
  return [places === 0 ? digits : `${digits[0]}.${digits.slice(1)}`, exponent];
}

export const round = (value: number, places: number): number =>
  Number.isFinite(value) ? Math.sign(value) * Number(`${scaled(Math.abs(value), places)}e${-places}`) : value;
