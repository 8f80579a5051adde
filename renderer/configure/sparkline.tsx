import type { ReactNode } from 'react';

const [WIDTH, HEIGHT, MARGIN] = [160, 26, 3];

/** The shape of a list, so that a mistyped element stands out. */
export function Sparkline({ numbers }: { numbers: number[] }): ReactNode {
  if (numbers.length < 2 || !numbers.every(Number.isFinite)) return null;
  const low = numbers.reduce((a, b) => Math.min(a, b));
  const high = numbers.reduce((a, b) => Math.max(a, b));
  const points = numbers.map((number, index) => {
    const share = high > low ? (number - low) / (high - low) : 0.5;
    const y = HEIGHT - MARGIN - share * (HEIGHT - 2 * MARGIN);
    return `${((index / (numbers.length - 1)) * WIDTH).toFixed(1)},${y.toFixed(1)}`;
  });
  return (
    <svg
      className="sparkline"
      role="img"
      aria-label={`Plot of the values, from ${low} to ${high}`}
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      preserveAspectRatio="none"
    >
      <polyline points={points.join(' ')} />
    </svg>
  );
}
