import { shallowRef, watch } from 'vue';
import { Mutex } from '../../electron/ipc/contract/mutex';
import type { FormChoices, SampleEntry, ShareState } from '../../electron/ipc/contract/share-settings';
import { explanationOf, type Explanation } from '../core/ipc';
import { useShares } from '../shares/store';
import { settingsApi } from './api';
import { openDraft, type Draft } from './draft';
import type { SettingsTabState } from './tab';

/** Loads a share's state, and again whenever its tab shows or the shares change. Unapplied edits are kept. */
export function useShareState(tabState: SettingsTabState, isActive: () => boolean) {
  const { share } = tabState;
  const loaded = shallowRef<{ choices: FormChoices; state: ShareState; draft: Draft }>();
  const failure = shallowRef<Explanation>();
  const sampleFailure = shallowRef<Explanation>();
  let shareSample = { sample: [] as SampleEntry[], hostWritable: true };
  const loads = new Mutex();

  async function takeSample(): Promise<SampleEntry[]> {
    try {
      const sample = await settingsApi.call('sample', { share });
      sampleFailure.value = undefined;
      return sample;
    } catch (error) {
      sampleFailure.value = explanationOf(error);
      return [];
    }
  }

  async function load(): Promise<void> {
    const [state, sample] = await Promise.all([settingsApi.call('state', { share }), takeSample()]);
    shareSample = { sample, hostWritable: state.info?.writable ?? true };
    const before = loaded.value;
    if (before) {
      await before.draft.settled();
      if (before.draft.text === before.state.settings.options) before.draft.setText(state.settings.options);
      else before.draft.change({});
    }
    const choices = before?.choices ?? (await settingsApi.call('choices'));
    const draft = before?.draft ?? (await openDraft(state.settings.options, () => shareSample));
    loaded.value = { choices, state, draft };
    failure.value = undefined;
  }

  function reload(): Promise<void> {
    return loads.run(load).catch((error: unknown) => void (failure.value = explanationOf(error)));
  }

  const shares = useShares();
  watch(
    () => isActive() && [shares.status],
    (shown) => shown && void reload(),
    { immediate: true },
  );
  watch(
    () => loaded.value !== undefined && loaded.value.draft.text !== loaded.value.state.settings.options,
    (modified) => (tabState.modified = modified),
  );

  return { loaded, failure, sampleFailure, reload };
}
