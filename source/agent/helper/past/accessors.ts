// Tells a property that has no writes because it is an accessor from one whose writes are not recorded.
import {types} from 'node:util';
import {withoutAdditions} from '../additions.js';
import {current} from '../recording-state.js';
import {
	chain, describe, isReference, sourceOf,
} from '../reflect.js';
import {originalOf} from './views.js';

const returnsField = /^[^\{]*\{\s*return\s+this\.(?<field>#?[\w$]+)\s*(?:;\s*)?\}$/v;

export function accessorAt(holderAndKey: unknown): {field?: string} | undefined {
	const [holder, key] = [0, 1].map(index => originalOf((holderAndKey as unknown[])[index]));
	if (!isReference(holder) || types.isProxy(holder) || isReference(key)) {
		return undefined;
	}

	const found = [...chain(holder)].map(link => describe(link, key as PropertyKey)).find(Boolean);
	const {get} = (found ?? {}) as {get?: () => unknown};
	if (!get || current.recorder!.callees.of(get).owner !== 'user') {
		return undefined;
	}

	return {field: returnsField.exec(withoutAdditions(sourceOf(get)))?.groups!.field};
}
