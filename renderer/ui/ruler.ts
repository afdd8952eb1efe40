// How wide a text is in an element's font, without laying anything out.

export interface Ruler {
  exactPx: (text: string) => number;
  /** Adds up the letters of a plain text, which is many times quicker. It leaves out kerning, so it errs on the wide side. */
  roughPx: (text: string) => number;
}

const rulers = new Map<string, Ruler>();

function createRuler(font: string): Ruler {
  const context = new OffscreenCanvas(0, 0).getContext('2d');
  if (context) context.font = font;
  const exactPx = (text: string): number => context?.measureText(text).width ?? 0;
  const lettersPx: number[] = [];
  const ellipsisPx = exactPx('…');

  function roughPx(text: string): number {
    let sumPx = 0;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) sumPx += lettersPx[code] ??= exactPx(text.charAt(index));
      else if (text[index] === '…') sumPx += ellipsisPx;
      else return exactPx(text);
    }
    return sumPx;
  }
  return { exactPx, roughPx };
}

export function rulerFor(element: Element): Ruler {
  const { fontStyle, fontWeight, fontSize, fontFamily } = getComputedStyle(element);
  const font = `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`;
  const ruler = rulers.get(font) ?? createRuler(font);
  rulers.set(font, ruler);
  return ruler;
}
