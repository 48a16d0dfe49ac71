// Compares the variables that tdbg shows of a compiled program with those that it shows of the same as plain JavaScript.
import {pairedStops} from './differential.js';

/**
What a compiler changes in a value itself, where tdbg shows the value as it really is: the kind and the name of a function,
the name of a class, private fields, and the objects that stand for a generator or a module.
*/
function comparable(text) {
	return text
		.replaceAll(/\[(?:class|(?:Async)?(?:Generator)?Function)\b[^\]]*\](?: \{[^\{\}]*\})?/gv, '[Function]')
		.replaceAll(/\b_([A-Z]\w*?)\d* \{/gv, '$1 {')
		.replaceAll(/(?:, )?#\w+: [^,\}]*?(?=,| \})/gv, '')
		.replaceAll(/\{ ?,? ?\}/gv, '{}')
		.replaceAll('{ , ', '{ ');
}

const isStandIn = text => /^(?:\[Module: |(?:Object \[)?(?:Async)?Generator\b)/v.test(text);

/** Node 20 gives a `let` that has no value yet as `undefined`, where tdbg cannot tell from the place that it has none. */
const hasNoValue = text => text === 'undefined' || text === '<uninitialized>';

function differenceOf(name, expected, actual) {
	if (expected === undefined) {
		// V8 drops a function that nothing calls from plain JavaScript, and lists a loop's variable only once the loop has begun.
		return hasNoValue(actual) || comparable(actual) === '[Function]' ? undefined : `${name} is ${actual}, and should not be listed`;
	}

	if (actual === undefined || actual === '<unavailable>') {
		return `${name} is ${actual === undefined ? 'not listed' : 'unavailable'}`;
	}

	const isSame = comparable(expected) === comparable(actual) || (hasNoValue(expected) && hasNoValue(actual)) || isStandIn(expected);
	return isSame ? undefined : `${name} is ${actual}, not ${expected}`;
}

/** How the variables at the same stops differ, as sentences, each with the lines where it is so. */
export function localsDifferences(expected, actual) {
	const places = new Map();
	for (const pair of pairedStops(expected, actual)) {
		for (const name of Object.keys({...pair.expected.locals, ...pair.actual.locals})) {
			const difference = differenceOf(name, pair.expected.locals[name], pair.actual.locals[name]);
			if (difference) {
				places.set(difference, new Set([...places.get(difference) ?? [], pair.place]));
			}
		}
	}

	return [...places].map(([difference, lines]) => `${difference} at ${[...lines].join(', ')}`);
}
