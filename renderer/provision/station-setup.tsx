import { plural, t } from '@lingui/core/macro';
import { Trans } from '@lingui/react/macro';
import { FileText, FlaskConical, FolderOpen, Play, WandSparkles } from 'lucide-react';
import { useState, type ComponentProps, type ReactNode } from 'react';
import type { StationSettings } from '../../shared/contract/provision';
import { hostHasDialogs, studio } from '../host/studio';
import { translated } from '../language/language';
import { defineTask } from '../state/tasks';
import { Button } from '../ui/button';
import { Checkbox } from '../ui/checkbox';
import { Confirm } from '../ui/confirm';
import { Field } from '../ui/field';
import { Failure, Remark } from '../ui/notice';
import { Page, PageNews } from '../ui/page';
import { Panel } from '../ui/panel';
import { ConsentDialog, type Programs } from './consent-dialog';
import { DryRunDialog } from './dry-run-dialog';
import { ExportNews } from './export-news';
import { FixtureList } from './fixture-list';
import { RecipeEncoding } from './recipe-encoding';
import { RecipeMaker } from './recipe-maker';
import { STATION_ID, editSettings } from './station-store';
import { StatisticsPanel } from './statistics-panel';
import { StepsPanel } from './steps/steps-panel';
import { UnitSearch } from './unit-search';
import { useAnswer } from './use-answer';

const opening = defineTask();

/** Windows copies a path with quotes around it. */
const pathIn = (typed: string): string => typed.trim().replace(/^"(.*)"$/, '$1');

export function StationSetup({ settings }: { settings: StationSettings }): ReactNode {
  const recipe = pathIn(settings.recipe);
  const store = pathIn(settings.store);
  const fixtures = settings.fixtures.map(pathIn).filter(Boolean);
  const tidied = { ...settings, recipe, store, fixtures };
  const { encoding } = settings;
  const [edits, setEdits] = useState(0);
  const {
    value: summary,
    problem,
    error,
  } = useAnswer(
    recipe || undefined,
    () => studio.call('checkRecipe', { recipe, encoding }),
    `${encoding} ${edits}`,
  );
  const { value: made = [] } = useAnswer('recipes', () => studio.call('listRecipes', {}), recipe);
  const [passwords, setPasswords] = useState<Record<string, string>>({});
  const [dialog, setDialog] = useState<'make' | 'dry-run' | Programs>();
  const [lostCount, setLostCount] = useState<string>();
  const task = opening.use(STATION_ID);
  const open = (allow?: () => Promise<void>, countAgain = false): void =>
    void opening.run(STATION_ID, async () => {
      await allow?.();
      const { unallowed } = await studio.call('checkRecipe', { recipe, encoding });
      if (unallowed) return setDialog(unallowed);
      const lost = !countAgain && (await studio.call('checkCount', { recipe, encoding, store }));
      if (lost) setLostCount(lost);
      else await studio.call('openStation', { settings: tidied, passwords, countAgain });
    });
  const close = (): void => setDialog(undefined);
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
          <h1>{t`Provision units`}</h1>
          <p>
            <Trans>
              A station runs a recipe on each unit that is plugged in, and keeps a record of it.
            </Trans>
          </p>
        </div>
        <Panel title={t`Set up the station`}>
          <form
            className="panel-body station-form"
            onSubmit={(event) => {
              event.preventDefault();
              open();
            }}
          >
            <div className="whole recipe-choice">
              <Field
                label={t`Recipe`}
                placeholder={t`The path of a .yaml file on this computer`}
                required
                {...bind('recipe')}
              />
              {hostHasDialogs && (
                <Button icon={FolderOpen} onPress={() => void browse()}>{t`Choose`}</Button>
              )}
              <Button
                icon={WandSparkles}
                onPress={() => setDialog('make')}
              >{t`Make from a unit`}</Button>
              <div role="status">
                {summary && (
                  <Remark tone="good">{`${summary.name}: ${plural(summary.steps, { one: '# step', other: '# steps' })}`}</Remark>
                )}
                {problem && <Remark tone="bad">{translated(problem)}</Remark>}
                <RecipeEncoding encoding={encoding} error={error} />
              </div>
              <div className="button-row">
                {made
                  .filter(({ file }) => file !== recipe)
                  .map(({ name, file }) => (
                    <Button
                      key={file}
                      variant="quiet"
                      icon={FileText}
                      onPress={() => editSettings({ recipe: file })}
                    >
                      {name}
                    </Button>
                  ))}
              </div>
            </div>
            <FixtureList fixtures={settings.fixtures} />
            <div className="whole">
              <Field
                label={t({ message: 'Store', context: 'of records' })}
                placeholder={t`A folder or postgres://USER@HOST/DATABASE; empty for this computer's own`}
                {...bind('store')}
              />
            </div>
            <Field label={t`Station`} required {...bind('station')} />
            <Field label={t`Operator`} required {...bind('operator')} />
            {summary?.passwords.map((name) => (
              <Field
                key={name}
                label={t`Password for ${name}`}
                type="password"
                required
                value={passwords[name] ?? ''}
                onChange={(event) => setPasswords({ ...passwords, [name]: event.target.value })}
              />
            ))}
            <div className="whole stack">
              <Checkbox
                label={t`Start a unit when its label is scanned`}
                hint={
                  summary?.needsScan
                    ? t`This recipe needs the label.`
                    : t`Otherwise it starts as soon as it answers.`
                }
                checked={settings.startsOnScan || (summary?.needsScan ?? false)}
                disabled={summary?.needsScan}
                onChange={(startsOnScan) => editSettings({ startsOnScan })}
              />
              <div className="button-row">
                <Button
                  type="submit"
                  variant="primary"
                  icon={Play}
                  isBusy={task.running}
                >{t`Open station`}</Button>
                <Button
                  icon={FlaskConical}
                  isDisabled={!summary}
                  onPress={() => setDialog('dry-run')}
                >{t`Dry run`}</Button>
                <span className="spacer" />
                <Button
                  variant="quiet"
                  onPress={() =>
                    void opening.run(STATION_ID, () => studio.call('openExampleStation', {}))
                  }
                >{t`Try it with simulated units`}</Button>
              </div>
              <Failure title={t`Could not open the station`} error={task.error} />
            </div>
          </form>
        </Panel>
        {recipe && (
          <StepsPanel
            key={recipe}
            file={{ recipe, encoding }}
            fixtures={fixtures}
            onEdited={() => setEdits((count) => count + 1)}
          />
        )}
        <UnitSearch store={store} />
        <StatisticsPanel store={store} recipe={summary?.name} />
      </div>
      <PageNews>
        <ExportNews of="units" />
      </PageNews>
      {dialog === 'make' && (
        <RecipeMaker
          fixtures={fixtures}
          onMade={(file, address) =>
            editSettings({ recipe: file, fixtures: fixtures.length > 0 ? fixtures : [address] })
          }
          onClose={close}
        />
      )}
      {dialog === 'dry-run' && (
        <DryRunDialog settings={tidied} needsScan={summary?.needsScan ?? false} onClose={close} />
      )}
      {lostCount && (
        <Confirm
          title={t`Count again in this store?`}
          action={t`Count again`}
          onConfirm={() => open(undefined, true)}
          onClose={() => setLostCount(undefined)}
        >
          <p className="wrapping">{translated(lostCount)}</p>
        </Confirm>
      )}
      {typeof dialog === 'object' && (
        <ConsentDialog
          recipe={recipe}
          operator={settings.operator}
          programs={dialog}
          onAllow={open}
          onClose={close}
        />
      )}
    </Page>
  );
}
