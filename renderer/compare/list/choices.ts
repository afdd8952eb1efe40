// The choices that the list offers for its rows, by key, by click and in the menu.
import { ArrowLeft, ArrowLeftRight, ArrowRight, Minus, Trash } from '@lucide/vue';
import type { Component } from 'vue';
import type { Action, Choice, Direction, Row } from '../../../electron/ipc/contract/compare';

export interface Offer {
  choice: Choice;
  label: string;
  icon: Component;
  keys: string;
  actions: Action[];
}

export const OFFERS: Offer[] = [
  { choice: 'to-left', label: 'Copy to the Left', icon: ArrowLeft, keys: 'Left', actions: ['copy-to-left'] },
  { choice: 'to-right', label: 'Copy to the Right', icon: ArrowRight, keys: 'Right', actions: ['copy-to-right'] },
  { choice: 'keep-both', label: 'Keep Both', icon: ArrowLeftRight, keys: 'B', actions: ['keep-both'] },
  { choice: 'remove', label: 'Remove', icon: Trash, keys: 'Delete', actions: ['remove-left', 'remove-right'] },
  { choice: 'clear', label: 'Leave as It Is', icon: Minus, keys: 'Space', actions: ['skip'] },
];

export const suits = ({ actions }: Offer, { possible }: Row): boolean => actions.some((one) => possible.includes(one));

/** What a click turns a row's arrow to: the other way, then the rest that is possible, then nothing. */
export function nextChoice(row: Row, direction: Direction): Choice {
  const [toLeft, toRight, ...rest] = OFFERS as [Offer, Offer, ...Offer[]];
  const round =
    direction === 'to-left' || (direction === 'both' && row.kind === 'right-newer')
      ? OFFERS
      : [toRight, toLeft, ...rest];
  const offers = round.filter((offer) => suits(offer, row));
  const at = offers.findIndex(({ actions }) => actions.includes(row.action));
  return offers[(at + 1) % offers.length]?.choice ?? 'clear';
}

export const tickOrClear = ({ action, isMixed }: Row): Choice => (action === 'skip' && !isMixed ? 'tick' : 'clear');
