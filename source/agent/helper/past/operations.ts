// The operators that `origin` works out by itself, to tell which branch was taken or which element was read.

import {isReference} from '../reflect.js';

/** These run none of the program's code, whatever they are given. */
const onAnything = new Map<string, (a: unknown, b: unknown) => unknown>([
	['===', (a, b) => a === b],
	['!==', (a, b) => a !== b],
	['unary !', a => !a],
	['unary typeof', a => typeof a],
	['unary void', () => undefined],
]);

/** The operands may also be strings. */
const onNumbers = new Map<string, (a: number, b: number) => unknown>([
	['<', (a, b) => a < b],
	['<=', (a, b) => a <= b],
	['>', (a, b) => a > b],
	['>=', (a, b) => a >= b],
	['+', (a, b) => a + b],
	['-', (a, b) => a - b],
	['*', (a, b) => a * b],
	['/', (a, b) => a / b],
	['%', (a, b) => a % b],
	['unary -', a => -a],
]);

/** Nothing for an operator that is not known here, or for operands that it would have to convert. */
export function resultOf(operator: string, operands: unknown[]): {value: unknown} | undefined {
	const isPlain = operands.every(operand => !isReference(operand) && !/^(?:bigint|symbol)$/v.test(typeof operand));
	const operate = onAnything.get(operator) ?? (isPlain ? onNumbers.get(operator) : undefined);
	return operate && {value: operate(operands[0] as number, operands[1] as number)};
}
