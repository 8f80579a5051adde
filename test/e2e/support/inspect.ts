import type { Page } from '@playwright/test';

/** Texts that are cut off with no ellipsis, and boxes that scroll sideways. */
function layoutFaults(): string[] {
  const faults = new Set<string>();
  const named = (element: Element) => `${element.localName}.${element.getAttribute('class') ?? ''}`;
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    const parent = node.parentElement!;
    if (!node.textContent!.trim() || !parent.checkVisibility()) continue;
    const range = document.createRange();
    range.selectNode(node);
    const text = range.getBoundingClientRect();
    for (let box: Element | null = parent; box; box = box.parentElement) {
      const { overflowX, textOverflow, contain } = getComputedStyle(box);
      const edge = box.getBoundingClientRect();
      // What is only for screen readers has no size.
      if (textOverflow === 'ellipsis' || (overflowX !== 'visible' && edge.width <= 1)) break;
      const isBound =
        overflowX !== 'visible' || contain === 'strict' || box.matches('html, .button');
      if (!isBound) continue;
      if (text.right > edge.right + 1 || text.left < edge.left - 1)
        faults.add(`"${node.textContent!.slice(0, 40)}" is outside of ${named(box)}`);
    }
  }
  for (const box of document.querySelectorAll('body :not(textarea)')) {
    if (
      box.scrollWidth > box.clientWidth + 1 &&
      /auto|scroll/.test(getComputedStyle(box).overflowX)
    )
      faults.add(`${named(box)} scrolls sideways`);
  }
  return [...faults];
}

/** In the pseudo-language, none of these words is spelt so. */
function englishLeft(): string[] {
  const ENGLISH = /\b(the|is|are|not|and|of|to|has|was|its|for|no)\b/i;
  const labels = [...document.querySelectorAll('[aria-label], [title], [placeholder]')].flatMap(
    (it) => ['aria-label', 'title', 'placeholder'].flatMap((name) => it.getAttribute(name) ?? []),
  );
  return [...new Set([...document.body.innerText.split(/[\n\t]/), ...labels])].filter((text) =>
    ENGLISH.test(text.replace(/[^\s]*[^\p{ASCII}][^\s]*/gu, '')),
  );
}

export const findEnglish = (page: Page): Promise<string[]> => page.evaluate(englishLeft);

/** As the window is, at 200% zoom, and with text half as large again. */
export async function findLayoutFaults(page: Page): Promise<string[]> {
  const look = async (how: string) => {
    // Charts and tables take their new size in the frame after.
    await page.evaluate(
      () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
    );
    return (await page.evaluate(layoutFaults)).map((fault) => `${how}: ${fault}`);
  };
  const setTextSize = (size: string) =>
    page.evaluate((it) => void (document.documentElement.style.fontSize = it), size);
  const { width, height } = page.viewportSize()!;
  const faults = await look('plain');
  await page.setViewportSize({ width: width / 2, height: height / 2 });
  faults.push(...(await look('zoomed')));
  await page.setViewportSize({ width, height });
  await setTextSize('150%');
  faults.push(...(await look('large text')));
  await setTextSize('');
  return faults;
}
