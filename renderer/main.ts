import './ui/base.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { features, type Feature } from './core/feature';
import { prepareFormats } from './core/format';
import { showError } from './core/toasts';
import AppFrame from './frame/AppFrame.vue';
import { restoreLayout } from './frame/layout';

/** By then the first folders are shown. */
const SETTLED_MS = 500;

const found = import.meta.glob<Feature>(['./*/feature.ts', '!./core/*'], { eager: true, import: 'default' });
features.push(...Object.values(found));

const app = createApp(AppFrame).use(createPinia());
app.config.errorHandler = showError;
addEventListener('unhandledrejection', ({ reason }) => showError(reason));

void restoreLayout().finally(() => {
  app.mount('#app');
  for (const { start } of features) void Promise.resolve().then(start);
  setTimeout(prepareFormats, SETTLED_MS);
});
