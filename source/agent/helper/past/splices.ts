// Reads the events of `push`, `pop`, `shift` and `splice` as one kind of change.
import {kind} from '../../protocol-sites.js';
import type {EventWindow} from './window.js';

/** A call of a mutator that took some elements from an array and put others in their place. */
export type Splice = {length: number; start: number; removed: unknown[]; added: unknown[]};

/** Whether later elements have got other indexes. */
export const isMove = ({length, start, removed, added}: Splice): boolean =>
	removed.length !== added.length && start + removed.length < length;

/** Nothing for an event of any other kind. */
export function spliceAt(window: EventWindow, address: number): Splice | undefined {
	const site = window.siteAt(address);
	if (site < kind.pushed || site > kind.spliced) {
		return undefined;
	}

	const length = window.valueAt(address, 1) as number;
	const value = window.valueAt(address, 2);
	if (site === kind.spliced) {
		const removed = window.valueAt(address, 3) as unknown[];
		const added = window.valueAt(address, 4) as unknown[];
		return {
			length, start: value as number, removed, added,
		};
	}

	if (site === kind.pushed) {
		return {
			length, start: length, removed: [], added: [value],
		};
	}

	return {
		length, start: site === kind.shifted ? 0 : length - 1, removed: [value], added: [],
	};
}
