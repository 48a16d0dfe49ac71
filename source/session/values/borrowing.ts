// A compiler may make several functions of one: a loop's body becomes `_loop`, and an async body a generator. A
// variable that the inner function does not use is then only in V8's frame for the outer one.
import {bridgeName} from '../../agent/protocol.js';
import {functionOf} from '../../sources/variables/homes.js';
import type {VariableInView, VariableView} from '../../sources/variables/view.js';
import {UserError} from '../../support/errors.js';
import type {Handle, HelperClient} from '../engine/helper.js';
import type {CallFrame} from '../engine/pause.js';

/** Runs compiled code in a frame. */
type Run = (code: string, callFrame: CallFrame) => Promise<Handle>;

export const lostAssignment = 'The assignment did not hold: V8 has optimised this frame, and cannot change its '
	+ 'variables. Use "finish" or "next" to run in it, and assign again.';

/** Of the frames of one call, the outer one whose own function has the variable. */
export function outerFrameWith(
	{file}: VariableView,
	{home}: VariableInView,
	[, ...outerFrames]: readonly CallFrame[],
): CallFrame | undefined {
	if (outerFrames.length === 0 || !(home?.declaration ?? home?.owningFunction)) {
		return undefined;
	}

	const {script} = file;
	const span = home.owningFunction ?? functionOf(file, home.declaration!);
	return outerFrames.find(({location}) => script.outline.functionsAround(script.offsetOf(location))[0] === span);
}

/** Lets code in the innermost frame of a call use the variables of its outer frames, through copies in the helper. */
export class Borrowing {
	/** For each frame that has borrowed: the frame that lent each variable, by the variable's compiled name. */
	readonly #loans = new WeakMap<CallFrame, Map<string, CallFrame>>();
	/** The index of the pinned object whose properties are the copies. */
	#copies: Promise<number> | undefined;

	constructor(private readonly helper: HelperClient, private readonly run: Run) {}

	/** The code that stands for the variable, unless the innermost frame can reach it by itself. */
	async borrow(
		view: VariableView,
		located: VariableInView,
		callFrames: readonly CallFrame[],
	): Promise<string | undefined> {
		const lender = outerFrameWith(view, located, callFrames);
		if (!lender) {
			return undefined;
		}

		const borrower = callFrames[0]!;
		const {root, code, owningFunction: holder} = located.home!;
		const isCaptured = `(() => { try { void ${root}; return true; } catch { return false; } })()`;
		if (!holder && await this.#isTrue(isCaptured, borrower)) {
			return undefined;
		}

		await this.helper.bridge(borrower);
		const copy = await this.#copyOf(root, borrower);
		await this.run(`void (${copy} = ${root})`, lender);
		if (!holder) {
			this.#loans.set(borrower, new Map(this.#loans.get(borrower)).set(root, lender));
		}

		return code.replace(root, () => copy);
	}

	/** Gives each variable that was borrowed the value that its copy now has. */
	async giveBack(borrower: CallFrame): Promise<void> {
		const loans = [...this.#loans.get(borrower) ?? []];
		this.#loans.delete(borrower);
		await Promise.all(loans.map(async ([name, lender]) => {
			const copy = await this.#copyOf(name, borrower);
			await this.run(`void (Object.is(${name}, ${copy}) || (${name} = ${copy}))`, lender);
			if (!await this.#isTrue(`Object.is(${name}, ${copy})`, lender)) {
				throw new UserError(lostAssignment);
			}
		}));
	}

	/** The code for a variable's copy. It has the frame's depth, since two calls of one function must not share one. */
	async #copyOf(name: string, borrower: CallFrame): Promise<string> {
		this.#copies ??= this.run('({})', borrower).then(async handle => this.helper.call('pin', handle));
		const depth = borrower.callFrameId.split('.').at(-1);
		return `${bridgeName}.pinned[${await this.#copies}]["${depth} ${name}"]`;
	}

	async #isTrue(code: string, callFrame: CallFrame): Promise<boolean> {
		return await this.helper.call('headline', await this.run(code, callFrame)) === 'true';
	}
}
