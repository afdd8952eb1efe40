import './ui/base.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { features, type Feature } from './core/feature';
import { prepareFirstFormats, prepareFormats } from './core/format';
import { showError } from './core/toasts';
import AppFrame from './frame/AppFrame.vue';
import { restoreLayout } from './frame/layout';

/** By then the first folders are shown. */
const SETTLED_MS = 500;
/** A frame that is drawn without the shares has to be drawn again. But a host may be slow to answer. */
const PATIENCE_MS = 100;

const found = import.meta.glob<Feature>(['./*/feature.ts', '!./core/*'], { eager: true, import: 'default' });
features.push(...Object.values(found));

const app = createApp(AppFrame).use(createPinia());
app.config.errorHandler = showError;
addEventListener('unhandledrejection', ({ reason }) => showError(reason));

const restored = restoreLayout();
const prepared = Promise.allSettled(features.flatMap(({ prepare }) => prepare?.() ?? []));
// While the answers are on their way.
prepareFirstFormats();

const briefly = (work: Promise<unknown>) => Promise.race([work, new Promise((end) => setTimeout(end, PATIENCE_MS))]);

void restored
  .then(() => briefly(prepared))
  .finally(() => {
    app.mount('#app');
    for (const { start } of features) void Promise.resolve().then(start);
    setTimeout(prepareFormats, SETTLED_MS);
  });
