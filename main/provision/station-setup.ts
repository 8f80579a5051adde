import { hostname, userInfo } from 'node:os';
import { StudioError } from '../../shared/errors';
import { isWholeBus, parseAddress } from '../connection/address';
import { fixtureName } from './open-unit';

export function defaultNames(): { station: string; operator: string } {
  try {
    return { station: hostname(), operator: userInfo().username };
  } catch {
    // A container's user may have no name.
    return { station: hostname(), operator: 'unknown' };
  }
}

/** Two runs on one address would write to the same unit. */
export function checkFixtures(addresses: string[], { wholeBuses = false } = {}): void {
  const places = addresses.map((address) => {
    const { link, node } = parseAddress(address);
    return JSON.stringify([link.kind === 'serial' ? link.path : link, node]);
  });
  addresses.forEach((address, index) => {
    const name = fixtureName(address);
    if (places.indexOf(places[index] ?? '') !== index)
      throw new StudioError('usage', `${name} is given twice. Give it once.`);
    if (!wholeBuses && isWholeBus(address))
      throw new StudioError(
        'usage',
        `${name} is a whole bus. Name the fixture's node, as in ?node=1.`,
      );
  });
}
