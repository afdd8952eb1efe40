import { expect, type Locator, type Page } from '@playwright/test';

/** One pane of the active tab, driven as a user would. */
export class PaneDriver {
  readonly root: Locator;
  readonly grid: Locator;

  constructor(
    private readonly page: Page,
    index: number,
  ) {
    this.root = page.locator('[role=tabpanel]:not([inert]) .pane').nth(index);
    this.grid = this.root.getByRole('grid');
  }

  /** The names of the rows that are drawn, for `toHaveText([…])`. */
  get names(): Locator {
    return this.grid.locator('.name');
  }

  get selectedNames(): Locator {
    return this.grid.locator('[aria-selected=true] .name');
  }

  /** Where a drag of the entry begins. */
  name(name: string): Locator {
    return this.names.and(this.page.getByText(name, { exact: true }));
  }

  row(name: string): Locator {
    const has = this.page.locator('.name').and(this.page.getByText(name, { exact: true }));
    return this.grid.getByRole('row').filter({ has });
  }

  async select(...names: string[]): Promise<void> {
    for (const [index, name] of names.entries()) await this.name(name).click({ modifiers: index ? ['Control'] : [] });
  }

  async open(name: string): Promise<void> {
    await this.name(name).dblclick();
  }

  /** Makes it the active pane, and leaves its selection alone. */
  async focus(): Promise<void> {
    await this.root.locator('[data-pane-focus]').focus();
  }

  /** Types `SHARE:/path` or a guest path into the path bar. */
  async goTo(location: string): Promise<void> {
    await this.focus();
    await this.page.keyboard.press('Control+L');
    await this.root.getByRole('combobox', { name: 'Location' }).fill(location);
    await this.page.keyboard.press('Enter');
    await this.expectAt(location);
  }

  /** Waits until the pane has that location listed, or has failed to. */
  async expectAt(location: string): Promise<void> {
    await expect(this.root).toHaveAttribute('data-location', location);
    await expect(this.root).toHaveAttribute('aria-busy', 'false');
  }

  /** Right-clicks an entry, or the blank space, and chooses from the menu. */
  async contextMenu(name: string | undefined, ...labels: string[]): Promise<void> {
    if (name !== undefined) await this.name(name).click({ button: 'right' });
    else await this.clickBlank('right');
    await chooseFromMenu(this.page, labels);
  }

  async clickBlank(button: 'left' | 'right' = 'left'): Promise<void> {
    const { height } = (await this.grid.boundingBox())!;
    await this.grid.click({ button, position: { x: 20, y: height - 6 } });
  }
}

export async function chooseFromMenu(page: Page, labels: string[]): Promise<void> {
  for (const [depth, name] of labels.entries()) {
    const menu = page.getByRole('menu').nth(depth);
    const named = { name, exact: true };
    await menu.getByRole('menuitem', named).or(menu.getByRole('menuitemcheckbox', named)).click();
  }
}
