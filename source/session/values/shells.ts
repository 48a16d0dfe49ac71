// A compiler may make several functions of one: a loop's body becomes `_loop`, an async body a generator. V8 keeps
// what the inner function does not use only in the frame of the outer, its shell.
import {bridgeName} from '../../agent/protocol.js';
import {functionOf} from '../../sources/variables/homes.js';
import type {Sighting, View} from '../../sources/variables/view.js';
import {UserError} from '../../support/errors.js';
import type {Activation} from '../engine/frames.js';
import type {Handle, HelperClient} from '../engine/helper.js';
import type {CallFrame} from '../engine/pause.js';

type Frames = Pick<Activation, 'callFrame' | 'shells'>;

/** Runs compiled code in a frame. */
type Run = (code: string, callFrame: CallFrame) => Promise<Handle>;

export const lostAssignment = 'The assignment did not hold: V8 has optimised this frame, and cannot change its variables. '
	+ 'Use "finish" or "next" to run in it, and assign again.';

/** The shell whose own function has the variable, if it is on the stack. */
export function shellOf({file}: View, {home}: Sighting, {shells = []}: Frames): CallFrame | undefined {
	if (shells.length === 0 || !(home?.declaration ?? home?.holder)) {
		return undefined;
	}

	const {script} = file;
	const span = home.holder ?? functionOf(file, home.declaration!);
	return shells.find(({location}) => script.outline.functionsAround(script.offsetOf(location))[0] === span);
}

/** Lets code in a frame use the variables of its shells, through copies that the helper holds. */
export class Borrowing {
	readonly #loans = new WeakMap<CallFrame, Map<string, CallFrame>>();
	#holder: Promise<number> | undefined;

	constructor(private readonly helper: HelperClient, private readonly run: Run) {}

	/** The code that stands for the variable, unless the frame can reach it by itself. */
	async borrow(view: View, sighting: Sighting, {callFrame, shells}: Frames): Promise<string | undefined> {
		const shell = callFrame && shellOf(view, sighting, {shells});
		if (!shell) {
			return undefined;
		}

		const {root, code, holder} = sighting.home!;
		const isCaptured = `(() => { try { void ${root}; return true; } catch { return false; } })()`;
		if (!holder && await this.#isTrue(isCaptured, callFrame)) {
			return undefined;
		}

		await this.helper.bridge({scopes: callFrame.scopeChain});
		const copy = await this.#copyOf(root, callFrame);
		await this.run(`void (${copy} = ${root})`, shell);
		if (!holder) {
			this.#loans.set(callFrame, new Map([...this.#loans.get(callFrame) ?? [], [root, shell]]));
		}

		return code.replace(root, () => copy);
	}

	/** Gives each variable that was borrowed the value that its copy now has. */
	async settle(callFrame: CallFrame): Promise<void> {
		const loans = [...this.#loans.get(callFrame) ?? []];
		this.#loans.delete(callFrame);
		await Promise.all(loans.map(async ([root, shell]) => {
			const copy = await this.#copyOf(root, callFrame);
			await this.run(`void (Object.is(${root}, ${copy}) || (${root} = ${copy}))`, shell);
			if (!await this.#isTrue(`Object.is(${root}, ${copy})`, shell)) {
				throw new UserError(lostAssignment);
			}
		}));
	}

	/** Two calls of one function are two frames, whose copies must not mix. */
	async #copyOf(root: string, callFrame: CallFrame): Promise<string> {
		this.#holder ??= this.run('({})', callFrame).then(async handle => this.helper.call('pin', handle));
		const depth = callFrame.callFrameId.split('.').at(-1);
		return `${bridgeName}.pinned[${await this.#holder}]["${depth} ${root}"]`;
	}

	async #isTrue(code: string, callFrame: CallFrame): Promise<boolean> {
		return await this.helper.call('headline', await this.run(code, callFrame)) === 'true';
	}
}
