// What is under the pointer stays there, whatever comes or goes around it.

/* eslint-disable lingui/no-unlocalized-strings -- CSS */
const CONTROLS = 'button, input, select, textarea, label, summary, a, tr, .row';
const SCROLLERS = '.page, main, .dialog-body';
/** These do not move with their page. */
const STICKY = '.page-news, .action-bar, thead';
/* eslint-enable lingui/no-unlocalized-strings */

function scrollerOf(control: Element): Element | undefined {
  let box = control.parentElement;
  while (box && getComputedStyle(box).overflowY !== 'auto') box = box.parentElement;
  return box?.matches(SCROLLERS) ? box : undefined;
}

const topOf = (element: Element): number => element.getBoundingClientRect().top;

/** Scrolls, and past either end of a page adds the blank room that this takes. */
function scrollWithSlack(scroller: Element, distance: number, content: HTMLElement | null): void {
  const wanted = scroller.scrollTop + distance;
  if (content && wanted < 0) {
    content.style.marginTop = `${(parseFloat(content.style.marginTop) || 0) - wanted}px`;
  } else if (content?.style.marginTop && distance <= parseFloat(content.style.marginTop)) {
    content.style.marginTop = `${parseFloat(content.style.marginTop) - distance}px`;
    return;
  } else if (content && wanted > scroller.scrollHeight - scroller.clientHeight) {
    const blank = scroller.getBoundingClientRect().bottom - content.getBoundingClientRect().bottom;
    content.style.marginBottom = `${blank + distance}px`;
  }
  scroller.scrollTop = wanted;
}

/** Scrolls against each shift of the control, until the signal. */
function holdControl(control: Element, scroller: Element, signal: AbortSignal): void {
  const content = control.closest<HTMLElement>('.page-content');
  const measure = (): { top: number; scrolled: number; height: number } => ({
    top: topOf(control),
    scrolled: scroller.scrollTop,
    height: scroller.scrollHeight,
  });
  let last = measure();
  const observer = new ResizeObserver(() => {
    if (!control.checkVisibility()) return;
    const shift = topOf(control) - last.top;
    // More than that is a new page, and no notice.
    if (Math.abs(shift) >= 1 && Math.abs(shift) < innerHeight / 2)
      scrollWithSlack(scroller, shift, content);
    last = measure();
  });
  for (const part of [scroller, ...scroller.children, content ?? scroller]) observer.observe(part);
  signal.addEventListener('abort', () => observer.disconnect());
  const onScroll = (): void => {
    const { scrollTop, scrollHeight, clientHeight } = scroller;
    const isPulledBack = scrollHeight < last.height && scrollTop + clientHeight >= scrollHeight - 1;
    if (scrollTop !== last.scrolled && !isPulledBack) last = measure();
  };
  scroller.addEventListener('scroll', onScroll, { signal });
}

/** A dialog then grows away from the pointer: upwards from its buttons, and else downwards. */
function holdDialog(target: Element): void {
  const dialog = target.closest('.dialog:has(.dialog-actions)');
  const overlay = dialog?.parentElement;
  const edge = target.closest('.dialog-actions') ? 'bottom' : 'top';
  if (!dialog || !overlay || overlay.dataset.held === edge) return;
  const { top, bottom } = dialog.getBoundingClientRect();
  overlay.style.setProperty('--held', `${edge === 'top' ? top : innerHeight - bottom}px`);
  overlay.dataset.held = edge;
}

export function keepStillUnderPointer(): void {
  let held: { control: Element; end: AbortController } | undefined;
  const letGo = (): void => {
    held?.end.abort();
    held = undefined;
  };
  const follow = ({ target, pointerType, type }: PointerEvent): void => {
    if (!(target instanceof Element) || pointerType === 'touch') return;
    const control = target.closest(STICKY) ? null : target.closest(CONTROLS);
    if (control && control === held?.control && type === 'pointermove') return;
    letGo();
    holdDialog(target);
    const scroller = control && scrollerOf(control);
    if (!scroller) return;
    held = { control, end: new AbortController() };
    holdControl(control, scroller, held.end.signal);
  };
  const dropSlack = ({ target }: PointerEvent): void => {
    if (!(target instanceof Element) || !target.matches('main')) return;
    letGo();
    target.querySelector<HTMLElement>('.page-content')?.style.removeProperty('margin');
  };
  document.addEventListener('pointermove', follow, true);
  document.addEventListener('pointerdown', follow, true);
  document.addEventListener('pointerleave', dropSlack, true);
  // One who types or scrolls is not aiming at anything.
  for (const type of ['keydown', 'wheel'])
    document.addEventListener(type, letGo, { capture: true, passive: true });
  window.addEventListener('resize', () => {
    letGo();
    for (const overlay of document.querySelectorAll('[data-held]'))
      overlay.removeAttribute('data-held');
  });
}
