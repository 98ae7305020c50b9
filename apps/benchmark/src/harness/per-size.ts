/** Works out a case's answer once for each size, instead of once for each process that is checked. */
export function perSize<Answer>(answer: (size: number) => Answer): (size: number) => Answer {
  const known = new Map<number, Answer>();
  return (size) => {
    if (!known.has(size)) known.set(size, answer(size));
    return known.get(size) as Answer;
  };
}
