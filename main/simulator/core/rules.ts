import { isWithin } from '../../../shared/tree';
import { locate, type DataObject, type Stored } from '../format/data-object';
import { asNumber, fromNumber } from '../format/values';
import type { Device } from './device';

/** Runs the rules of each group that was written to. The request's status stays a success. */
export function applyRules(device: Device, replaced: Map<DataObject, Stored>): void {
  const numberOf = (object: DataObject): number => asNumber(object, device.get(object));
  const revert = (object: DataObject): void =>
    device.set(object, replaced.get(object) ?? device.get(object));

  for (const group of device.model.objects.filter(({ spec }) => spec.rules)) {
    const written = [...replaced.keys()].filter(({ path }) => isWithin(path, group.path));
    if (written.length === 0) continue;
    for (const rule of group.spec.rules ?? []) {
      const item = locate(group, rule.item);
      if (item && 'clamp' in rule) {
        const [min, max] = rule.clamp;
        if (!(numberOf(item) >= min)) device.set(item, fromNumber(item, min));
        if (numberOf(item) > max) device.set(item, fromNumber(item, max));
      } else if (item && 'below' in rule) {
        const limit = locate(group, rule.below);
        if (!limit || numberOf(item) < numberOf(limit)) continue;
        (rule.revert === 'group' ? written : [item, limit]).forEach(revert);
      }
    }
  }
}
