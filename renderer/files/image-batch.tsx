// The parts of the image dialog that are for many units.
import { plural, t } from '@lingui/core/macro';
import { useEffect, useEffectEvent, type ReactNode } from 'react';
import type { InputOf, OutputOf } from '../../shared/contract/contract';
import type { OpenedUnits } from '../../shared/contract/offline';
import { StudioError } from '../../shared/errors';
import { MOST_IMAGES } from '../../shared/image';
import { explain } from '../../shared/reasons';
import { whereIs } from '../host/files';
import { hostHasDialogs, studio } from '../host/studio';
import { translated } from '../language/language';
import { Button } from '../ui/button';
import { Checkbox } from '../ui/checkbox';
import { Field } from '../ui/field';
import { Notice, Remark } from '../ui/notice';
import { Shown } from '../ui/shown';
import { listNames } from '../values/plain-words';
import { wholeNumber } from './whole-number';

export interface BatchChoices {
  units?: OpenedUnits;
  recipe: string;
  store: string;
  count: string;
  /** Why this store could give the recipe's numbers twice. */
  lostCount?: string;
  countAgain: boolean;
}

export const NO_BATCH: BatchChoices = { recipe: '', store: '', count: '', countAgain: false };

type Change = (change: Partial<BatchChoices>) => void;

/** Gives nothing while the user has yet to allow a store that would count again. */
export async function unitsOf(
  purpose: 'table' | 'recipe',
  { units, countAgain, ...typed }: BatchChoices,
  onChange: Change,
): Promise<Partial<InputOf<'exportImageBatch'>> | undefined> {
  if (purpose === 'table') {
    if (units) return { unitsId: units.id };
    throw new StudioError('usage', t`Choose a units file.`);
  }
  const [recipe, store] = [typed.recipe.trim(), typed.store.trim()];
  if (recipe === '') throw new StudioError('usage', t`Name the file of a recipe.`);
  const count = wholeNumber(typed.count, t`Number of images`, 1, MOST_IMAGES);
  const lostCount = countAgain ? undefined : await studio.call('checkCount', { recipe, store });
  if (!lostCount) return { recipe, store: store || undefined, count, countAgain };
  onChange({ lostCount });
  return undefined;
}

export function UnitsField(props: { units?: OpenedUnits; onChoose: () => void }): ReactNode {
  const { units, onChoose } = props;
  return (
    <div className="field" role="group" aria-label={t`Units file`}>
      <div className="chosen-file">
        <Button onPress={onChoose}>{t`Choose a units file…`}</Button>
        {units && (
          <span className="truncated">{`${units.name}, ${plural(units.rows, { one: '# unit', other: '# units' })}`}</span>
        )}
      </div>
      <small>{t`It needs a column “serial”. A column that is titled with a path sets that item.`}</small>
    </div>
  );
}

export function RecipeFields(props: { choices: BatchChoices; onChange: Change }): ReactNode {
  const { choices, onChange } = props;
  // A consent holds for one recipe in one store.
  const move: Change = (change) => onChange({ ...change, lostCount: undefined, countAgain: false });
  const startFromStation = useEffectEvent(
    ({ recipe, store }: Pick<BatchChoices, 'recipe' | 'store'>) => {
      if (recipe !== '' && choices.recipe === '' && choices.store === '') move({ recipe, store });
    },
  );
  useEffect(() => {
    void studio.call('readStation', {}).then(({ settings }) => startFromStation(settings));
  }, []);
  const browse = async (): Promise<void> => {
    const recipe = await studio.call('chooseRecipe', {});
    if (recipe) move({ recipe });
  };
  return (
    <>
      <div className="chosen-file">
        <Field
          label={t`Recipe`}
          placeholder={t`The path of its YAML file`}
          value={choices.recipe}
          onChange={(event) => move({ recipe: event.target.value })}
        />
        {hostHasDialogs && <Button onPress={() => void browse()}>{t`Browse…`}</Button>}
      </div>
      <div className="dialog-fields batch-store">
        <Field
          label={t({ message: 'Store', context: 'of records' })}
          placeholder={t`This computer’s own`}
          value={choices.store}
          onChange={(event) => move({ store: event.target.value })}
        />
        <Field
          label={t`Number of images`}
          inputMode="numeric"
          value={choices.count}
          onChange={(event) => onChange({ count: event.target.value })}
        />
      </div>
      {choices.lostCount && (
        <Shown>
          <Notice tone="warning" title={t`This store could give numbers twice`}>
            {translated(choices.lostCount)}
          </Notice>
          <Checkbox
            label={t`Count again in this store`}
            checked={choices.countAgain}
            onChange={(countAgain) => onChange({ countAgain })}
          />
        </Shown>
      )}
    </>
  );
}

interface SummaryProps {
  batch: NonNullable<OutputOf<'exportImageBatch'>>;
  takesNumbers: boolean;
}

/** What will be made or, with a delivery, has been. */
export function BatchSummary({ batch, takesNumbers }: SummaryProps): ReactNode {
  const { count, first, last, items, bytes, assigned, leftOut, delivery } = batch;
  const images = `${plural(count, { one: '# image', other: '# images' })}, ${count > 1 ? t`${first} to ${last}` : first}`;
  return (
    <Shown>
      {delivery ? (
        <Notice tone="good" title={t`Made ${images}`}>
          <code>{whereIs(delivery)}</code>
          <p>{t`The archive has their checksums in manifest.csv.`}</p>
        </Notice>
      ) : (
        <Notice tone="info" title={t`Ready to make ${images}`}>
          <p>{t`Each has ${plural(items, { one: '# item', other: '# items' })}, in ${plural(bytes, { one: '# byte', other: '# bytes' })}.`}</p>
          <p>
            {assigned.length > 0
              ? t`Set for each unit: ${listNames(assigned, 20)}.`
              : t`Set for each unit: nothing.`}
          </p>
          {leftOut.length > 0 && (
            <p>{translated(explain({ code: 'own-left-out', paths: leftOut }))}</p>
          )}
          {takesNumbers && <p>{t`Making them takes these numbers in the store for good.`}</p>}
        </Notice>
      )}
      {batch.warnings.map((warning) => (
        <Remark key={warning} tone="warning">
          {translated(warning)}
        </Remark>
      ))}
    </Shown>
  );
}
