import { t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { Bookmark, BookmarkPlus, History, X } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import { studio } from '../host/studio';
import { translated } from '../language/language';
import { usePreferences } from '../preferences/preferences-store';
import { defineTask } from '../state/tasks';
import { IconButton } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { Field } from '../ui/field';
import { Failure } from '../ui/notice';
import { Panel } from '../ui/panel';
import { Choice } from './choice';
import { askForName, readNames, useLinks } from './links-store';

const naming = defineTask();
const forgetting = defineTask();

/** The addresses that have a name, and the recent ones. */
export function KnownPlaces({ onChoose }: { onChoose: (address: string) => void }): ReactNode {
  const { names, forms, problem, naming: unnamed } = useLinks();
  // A bus has no name of its own.
  const isKindOfLink = (name: string): boolean => forms.some(({ title }) => title === name);
  const recent = usePreferences((preferences) => preferences.recent);
  const { error } = forgetting.use('');
  useEffect(() => void readNames(), []);
  const forget = (name: string): void =>
    void forgetting.run('', () => studio.call('forgetName', { name }).finally(readNames));
  return (
    <>
      <Failure error={problem ?? error} />
      {names.length > 0 && (
        <Panel title={t`Saved addresses`}>
          <ul>
            {names.map(({ name, address }) => (
              <Choice
                key={name}
                icon={Bookmark}
                title={name}
                detail={address}
                onChoose={() => onChoose(address)}
                action={
                  <IconButton label={t`Forget ${name}`} icon={X} onPress={() => forget(name)} />
                }
              />
            ))}
          </ul>
        </Panel>
      )}
      {recent.length > 0 && (
        <Panel title={t`Recent`}>
          <ul>
            {recent.map(({ address, name }) => (
              <Choice
                key={address}
                icon={History}
                title={isKindOfLink(name) ? translated(name) : name}
                detail={address}
                onChoose={() => onChoose(address)}
                action={
                  <>
                    <IconButton
                      label={t`Save ${address}`}
                      icon={BookmarkPlus}
                      onPress={() => askForName(address)}
                    />
                    <IconButton
                      label={t`Forget ${address}`}
                      icon={X}
                      onPress={() => void studio.call('forgetRecent', { address })}
                    />
                  </>
                }
              />
            ))}
          </ul>
        </Panel>
      )}
      {unnamed !== undefined && <NameDialog address={unnamed} />}
    </>
  );
}

function NameDialog({ address }: { address: string }): ReactNode {
  const [name, setName] = useState('');
  const { running, error } = naming.use('');
  const close = (): void => {
    naming.reset('');
    useLinks.setState({ naming: undefined });
  };
  const save = (): Promise<void> =>
    naming.run('', async () => {
      await studio.call('nameAddress', { name: name.trim(), address });
      await readNames();
      close();
    });
  return (
    <FormDialog
      title={t`Save this address`}
      submit={t`Save`}
      isBusy={running}
      onClose={close}
      onSubmit={save}
    >
      <p>
        <Trans>
          The name then stands for <code className="link-address">{address}</code> wherever an
          address is asked for.
        </Trans>
      </p>
      <Field
        label={t`Name`}
        placeholder={t`barn-rack`}
        required
        autoFocus
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
      <Failure error={error} />
    </FormDialog>
  );
}
