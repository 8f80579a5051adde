import { observeHarms, type Harm } from '../../main/simulator/harm';

const untaken: Harm[] = [];
observeHarms((harm) => untaken.push(harm));

/** The harms of all simulated nodes since the last call. A test that leaves any fails. */
export function takeHarms(): Harm[] {
  return untaken.splice(0);
}

export function failOnUntakenHarms(): void {
  const lines = takeHarms().map(
    ({ request, reason }) => `${reason} Request: ${JSON.stringify(request.toString('latin1'))}`,
  );
  if (lines.length > 0)
    throw new Error(`A real device would have been harmed:\n${lines.join('\n')}`);
}
