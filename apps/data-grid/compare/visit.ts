import type { Browser } from "playwright-core";

/** What one visit to a grid cost: milliseconds for each action, and megabytes for the heap. */
export interface Visit {
  figures: Record<string, number[]>;
  /** The text of the page after each action, by which the two grids are checked against each other. */
  screens: string[];
}

const SEARCHES = ["springf", "new y", "902"];
const STATES = ["NY", "TX", "VT", "OH", "CA", "HI", "GA", "WY", "IL", "OR", "MA", "All"];
const EDITS = 5;

/** Opens a grid with an empty profile, and searches, filters, edits and sorts as a user would. */
export async function visit(browser: Browser, url: string): Promise<Visit> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
  const devtools = await page.context().newCDPSession(page);
  const { figures, screens }: Visit = { figures: {}, screens: [] };

  function note(name: string, figure: number): void {
    figures[name] = [...(figures[name] ?? []), figure];
  }

  /** The processor time of the page's main thread so far, once it has drawn what it owes. */
  async function clock(): Promise<number> {
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
    const { metrics } = await devtools.send("Performance.getMetrics");
    return 1000 * (metrics.find(({ name }) => name === "ThreadTime")?.value ?? Number.NaN);
  }

  async function time(name: string, act: () => Promise<unknown>): Promise<void> {
    const start = await clock();
    await act();
    note(name, (await clock()) - start);
    screens.push(await page.evaluate(textOfGrid));
  }

  // Playwright's own click would run far more script in the page than the grid does.
  const click = (selector: string, text: string) =>
    page.evaluate(
      ([selector, text]) => {
        const buttons = [...document.querySelectorAll<HTMLElement>(selector)];
        const button = buttons.find((button) => button.textContent?.startsWith(text));
        if (!button) throw new Error(`No button is called "${text}"`);
        button.click();
      },
      [selector, text],
    );

  async function editRows(name: string, done: number): Promise<void> {
    for (let edit = done + 1; edit <= done + EDITS; edit++) {
      await click(`tbody tr:nth-child(${edit}) button`, "");
      await page.fill("dialog input", `Edited ${edit}`);
      await time(name, () => page.evaluate(saveForm, `${edit} edited`));
    }
  }

  async function weigh(name: string): Promise<void> {
    await devtools.send("HeapProfiler.collectGarbage");
    const { usedSize, backingStorageSize } = await devtools.send("Runtime.getHeapUsage");
    note(name, (usedSize + backingStorageSize) / 1e6);
  }

  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  await page.goto(url);
  await page.waitForFunction(() => document.querySelector("td"));
  note("Start-up, ms", await clock());
  await weigh("Heap at the start, MB");

  await page.focus("[type=search]");
  for (const search of SEARCHES) {
    for (const key of [...search, ...Array.from(search, () => "Backspace")]) {
      await time("Keystroke, ms", () => page.keyboard.press(key));
    }
  }
  for (const state of STATES) await time("Change of filter, ms", () => click("nav button", state));
  await editRows("Edit, sorted by code, ms", 0);
  for (const column of ["County", "State", "City"]) {
    await time("Sort on a new column, ms", () => click("th button", column));
  }
  await editRows("Edit, sorted by city, ms", EDITS);
  await weigh("Heap at the end, MB");

  await page.close();
  return { figures, screens };
}

function textOfGrid(): string {
  return [...document.querySelectorAll("nav, table")].map((part) => part.textContent).join("\n");
}

/** Submits the editor, and waits until the page says that the edit is stored. */
function saveForm(status: string): Promise<void> {
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      const output = document.querySelector("output");
      const isStored = output?.value === status && output.ariaBusy !== "true";
      if (!isStored || document.querySelector("dialog")) return;
      observer.disconnect();
      resolve();
    });
    observer.observe(document.body, {
      subtree: true,
      childList: true,
      characterData: true,
      attributes: true,
    });
    document.querySelector("form")?.requestSubmit();
  });
}
