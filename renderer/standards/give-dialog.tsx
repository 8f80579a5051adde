import { t } from '@lingui/core/macro';
import { useState, type ReactNode } from 'react';
import { nameKey } from '../../shared/labels';
import { LONGEST_STANDARD_NAME, type GivenTo, type StandardInfo } from '../../shared/standard';
import { useDevices } from '../devices/devices-store';
import { studio } from '../host/studio';
import { defineTask } from '../state/tasks';
import { Checkbox } from '../ui/checkbox';
import { FormDialog } from '../ui/dialog';
import { Field } from '../ui/field';
import { Failure } from '../ui/notice';

const giving = defineTask();

const has = (names: string[], name: string): boolean =>
  names.some((it) => nameKey(it) === nameKey(name));
const unique = (names: string[]): string[] =>
  names.filter((it, at) => it && !has(names.slice(0, at), it));

interface Props {
  standard: StandardInfo;
  sites: string[];
  onClose: () => void;
}

export function GiveDialog({ standard, sites, onClose }: Props): ReactNode {
  const { name } = standard;
  const devices = useDevices((state) => state.devices);
  const [chosen, setChosen] = useState<GivenTo>(standard);
  const [other, setOther] = useState('');
  const { running, error } = giving.use(name);
  const types = [standard.product, ...devices.map(({ identity }) => identity)].flatMap(
    (it) => it?.type ?? [],
  );
  const offered = {
    sites: unique([...standard.sites, ...sites]),
    products: unique([...standard.products, ...types]),
  };
  const close = (): void => {
    giving.reset(name);
    onClose();
  };
  const give = { sites: chosen.sites, products: unique([...chosen.products, other.trim()]) };
  const dropped = (kind: keyof GivenTo): string[] =>
    standard[kind].filter((it) => !has(give[kind], it));
  const take = { sites: dropped('sites'), products: dropped('products') };
  const submit = async (): Promise<void> => {
    if ([give, take].some((it) => it.sites.length + it.products.length > 0))
      await studio.call('giveStandard', { name, give, take });
    close();
  };
  const boxes = (kind: keyof GivenTo): ReactNode =>
    offered[kind].map((it) => (
      <Checkbox
        key={it}
        label={it}
        checked={has(chosen[kind], it)}
        onChange={(isOn) =>
          setChosen({
            ...chosen,
            [kind]: isOn ? [...chosen[kind], it] : chosen[kind].filter((own) => !has([it], own)),
          })
        }
      />
    ));
  return (
    <FormDialog
      title={t`Give ${name} to`}
      submit={t`Save`}
      isBusy={running}
      onClose={close}
      onSubmit={() => giving.run(name, submit)}
    >
      <fieldset className="recipients">
        <legend>{t`Sites`}</legend>
        {boxes('sites')}
        {offered.sites.length === 0 && <p className="muted">{t`No unit has a site yet.`}</p>}
      </fieldset>
      <fieldset className="recipients">
        <legend>{t`Products, at any site`}</legend>
        {boxes('products')}
        <Field
          label={t`Another device type`}
          value={other}
          maxLength={LONGEST_STANDARD_NAME}
          onChange={(event) => setOther(event.target.value)}
        />
      </fieldset>
      <p className="muted">{t`Where two standards name one setting, the site’s counts.`}</p>
      <Failure error={error} />
    </FormDialog>
  );
}
