import { defineConfig } from '@playwright/test';

export default defineConfig({
  projects: ['e2e', 'desktop', 'soak', 'screenshots'].map((name) => ({ name, testDir: `test/${name}` })),
  // The tests share one display, and with it the pointer and the clipboard.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
