import { FolderOpen, Play, Plus } from 'lucide-react';
import { useEffect, useId, useState, type ComponentProps, type ReactNode } from 'react';
import type { RecipeSummary, StationSettings } from '../../shared/contract/provision';
import { messageOf } from '../../shared/errors';
import { counted } from '../../shared/format-value';
import { hostHasDialogs, studio } from '../host/studio';
import { usePorts } from '../start/use-ports';
import { defineTask } from '../state/tasks';
import { Button } from '../ui/button';
import { Checkbox } from '../ui/checkbox';
import { Failure, Remark } from '../ui/notice';
import { Page } from '../ui/page';
import { Panel } from '../ui/panel';
import { STATION_ID, editSettings } from './station-store';
import { UnitSearch } from './unit-search';

const TYPING_MS = 300;
const opening = defineTask('open station');

/** Windows copies a path with quotes around it. */
const pathIn = (typed: string): string => typed.trim().replace(/^"(.*)"$/, '$1');

export function StationSetup({ settings }: { settings: StationSettings }): ReactNode {
  const recipe = pathIn(settings.recipe);
  const store = pathIn(settings.store);
  const { summary, problem } = useRecipe(recipe);
  const [passwords, setPasswords] = useState<Record<string, string>>({});
  const task = opening.use(STATION_ID);
  const open = (): Promise<void> => {
    const fixtures = settings.fixtures.map(pathIn).filter(Boolean);
    return studio.call('openStation', {
      settings: { ...settings, recipe, store, fixtures },
      passwords,
    });
  };
  const browse = async (): Promise<void> => {
    const chosen = await studio.call('chooseRecipe', {});
    if (chosen) editSettings({ recipe: chosen });
  };
  const bind = (key: 'recipe' | 'store' | 'station' | 'operator'): ComponentProps<'input'> => ({
    value: settings[key],
    onChange: (event) => editSettings({ [key]: event.target.value }),
  });

  return (
    <Page>
      <div className="station-setup stack">
        <div className="start-title">
          <h1>Provision units</h1>
          <p>A station runs a recipe on each unit that is plugged in, and keeps a record of it.</p>
        </div>
        <Panel title="Set up the station">
          <form
            className="panel-body station-form"
            onSubmit={(event) => {
              event.preventDefault();
              void opening.run(STATION_ID, open);
            }}
          >
            <div className="whole recipe-choice">
              <Field
                label="Recipe"
                placeholder="The path of a .yaml file on this computer"
                required
                {...bind('recipe')}
              />
              {hostHasDialogs && (
                <Button icon={FolderOpen} onPress={() => void browse()}>
                  Choose
                </Button>
              )}
              <div role="status">
                {summary && (
                  <Remark tone="good">{`${summary.name}: ${counted(summary.steps, 'step')}`}</Remark>
                )}
                {problem && <Remark tone="bad">{problem}</Remark>}
              </div>
            </div>
            <FixtureList fixtures={settings.fixtures} />
            <div className="whole">
              <Field
                label="Store"
                placeholder="A folder or postgres://USER@HOST/DATABASE; empty for this computer's own"
                {...bind('store')}
              />
            </div>
            <Field label="Station" required {...bind('station')} />
            <Field label="Operator" required {...bind('operator')} />
            {summary?.passwords.map((name) => (
              <Field
                key={name}
                label={`Password for ${name}`}
                type="password"
                required
                value={passwords[name] ?? ''}
                onChange={(event) => setPasswords({ ...passwords, [name]: event.target.value })}
              />
            ))}
            <div className="whole stack">
              <Checkbox
                label="Start a unit when its label is scanned"
                hint={
                  summary?.needsScan
                    ? 'This recipe needs the label.'
                    : 'Otherwise it starts as soon as it answers.'
                }
                checked={settings.startsOnScan || (summary?.needsScan ?? false)}
                disabled={summary?.needsScan}
                onChange={(startsOnScan) => editSettings({ startsOnScan })}
              />
              <Failure title="Could not open the station" error={task.error} />
              <div className="station-actions">
                <Button type="submit" variant="primary" icon={Play} isBusy={task.running}>
                  Open station
                </Button>
                <Button
                  onPress={() =>
                    void opening.run(STATION_ID, () => studio.call('openExampleStation', {}))
                  }
                >
                  Try it with simulated units
                </Button>
              </div>
            </div>
          </form>
        </Panel>
        <UnitSearch store={store} />
      </div>
    </Page>
  );
}

function Field({ label, ...input }: { label: string } & ComponentProps<'input'>): ReactNode {
  return (
    <label className="field">
      {label}
      <input spellCheck={false} autoComplete="off" {...input} />
    </label>
  );
}

function FixtureList({ fixtures }: { fixtures: string[] }): ReactNode {
  const id = useId();
  const { ports = [] } = usePorts();
  const offered = ports.filter(({ path, usb }) => usb && !fixtures.includes(path));
  return (
    <div className="whole field">
      <label htmlFor={id}>Fixtures</label>
      <textarea
        id={id}
        rows={Math.min(Math.max(fixtures.length, 2), 8)}
        required
        spellCheck={false}
        placeholder="One address on each line, such as COM3 or /dev/ttyUSB0"
        value={fixtures.join('\n')}
        onChange={(event) => editSettings({ fixtures: event.target.value.split('\n') })}
      />
      <div className="station-actions">
        {offered.map(({ path }) => (
          <Button
            key={path}
            variant="quiet"
            icon={Plus}
            onPress={() => editSettings({ fixtures: [...fixtures.filter(Boolean), path] })}
          >
            {path}
          </Button>
        ))}
      </div>
    </div>
  );
}

/** Checks the recipe once its path has been typed, and again on the way back from an editor. */
function useRecipe(recipe: string): { summary?: RecipeSummary; problem?: string } {
  const [checked, setChecked] = useState<ReturnType<typeof useRecipe> & { recipe?: string }>({});
  useEffect(() => {
    if (!recipe) return undefined;
    const stale = new AbortController();
    const check = (): void =>
      void studio
        .call('checkRecipe', { recipe })
        .then(
          (summary) => ({ summary }),
          (error: unknown) => ({ problem: messageOf(error) }),
        )
        .then((result) => stale.signal.aborted || setChecked({ ...result, recipe }));
    const timer = setTimeout(check, TYPING_MS);
    window.addEventListener('focus', check, { signal: stale.signal });
    return () => {
      clearTimeout(timer);
      stale.abort();
    };
  }, [recipe]);
  return checked.recipe === recipe ? checked : {};
}
