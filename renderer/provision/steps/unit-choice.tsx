import { t } from '@lingui/core/macro';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import type { StepTarget } from '../../../shared/recipe-outline';
import { studio } from '../../host/studio';
import { translated } from '../../language/language';
import { defineTask } from '../../state/tasks';
import { Spinner } from '../../ui/button';
import { SelectField } from '../../ui/field';
import { Remark } from '../../ui/notice';
import { plainTitle, withPlainLabels } from '../../values/plain-words';
import { STATION_ID } from '../station-store';

const reading = defineTask();

interface Source {
  addresses: string[];
  address: string;
  targets: StepTarget[];
  choose: (address: string) => void;
}

/** The items of a unit, read anew whenever they come to be wanted. A fixture is opened only then. */
export function useTargets(connected: string[], fixtures: string[], isWanted: boolean): Source {
  const addresses = [...new Set([...connected, ...fixtures])];
  const [chosen, choose] = useState('');
  const [read, setRead] = useState<{ address: string; targets: StepTarget[] }>();
  const address = addresses.includes(chosen) ? chosen : (addresses[0] ?? '');
  const isKnown = read?.address === address;
  const load = useEffectEvent(() => {
    if (!address || !(isWanted || (!isKnown && connected.includes(address)))) return;
    void reading.run(STATION_ID, async (job) => {
      const targets = await studio.call('listStepTargets', { address }, job);
      setRead({
        address,
        targets: targets.map((it) => ({ ...withPlainLabels(it), title: plainTitle(it) })),
      });
    });
  });
  useEffect(() => load(), [address, isWanted]);
  return { addresses, address, choose, targets: isKnown ? read.targets : [] };
}

export function UnitChoice({ addresses, address, choose }: Source): ReactNode {
  const { running, error } = reading.use(STATION_ID);
  if (addresses.length === 0)
    return (
      <Remark tone="info">{t`To pick from a unit’s items, connect one or name a fixture.`}</Remark>
    );
  return (
    <div className="step-unit">
      <SelectField
        label={t`Items from`}
        value={address}
        options={addresses.map((value) => ({ value, label: value }))}
        onChange={choose}
      />
      {running && (
        <p role="status" className="waiting">
          <Spinner /> {t`Reading the unit`}
        </p>
      )}
      {error && <Remark tone="warning">{translated(error)}</Remark>}
    </div>
  );
}
