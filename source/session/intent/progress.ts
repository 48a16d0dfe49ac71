import {counterpartOf} from '../../sources/line-tracking.js';
import {placeText} from '../model.js';
import {
	lineOf, noProgress, viewOf, type Binding, type Intent, type ThreadKey,
} from './intent.js';

type ProgressHost = {
	intents: () => readonly Intent[];
	/** False for a breakpoint that the user is not shown, or not yet. */
	isShown: (intent: Intent) => boolean;
	changed: () => void;
	notify: (text: string) => void;
};

/** In milliseconds. A log point may be hit thousands of times a second, and its count need not be shown as often. */
const countDelay = 100;

/** A thread has one binding for each version of the file, and each file that the version was compiled to. */
function isSameBinding(a: Binding, b: Binding): boolean {
	return a.thread === b.thread && a.text === b.text && a.generated?.file === b.generated?.file;
}

/** Takes the engine's reports of what a run has made of each breakpoint, and tells the user of them. */
export class BreakpointProgress {
	#isCountDue = false;

	constructor(private readonly host: ProgressHost) {}

	noteBound(intent: Intent, binding: Binding): void {
		const known = intent.bindings.find(other => isSameBinding(other, binding));
		const others = intent.bindings.filter(other => !isSameBinding(other, binding));
		intent.bindings = [...others, known ?? binding];

		// The first binding decides the line that is shown, until there is one in the newest version of the file.
		const isFirstInNewest = binding.text === intent.text && intent.boundIn !== intent.text;
		if (!intent.boundIn || isFirstInNewest) {
			this.#showAt(intent, binding);
		}
	}

	/** `why` ends a sentence that begins with the breakpoint's place. */
	noteRefused(intent: Intent, why: string): void {
		if (intent.refusal === why) {
			return;
		}

		intent.refusal = why;
		intent.boundLine = intent.line;
		intent.boundIn = undefined;
		intent.bindings = [];
		this.host.changed();
		this.host.notify(`${placeText(intent)} ${why}.`);
	}

	noteThreadEnded(thread: ThreadKey): void {
		for (const intent of this.host.intents()) {
			const last = intent.bindings.findLast(binding => binding.thread === thread);
			if (last) {
				const {text, line, generated} = last;
				intent.bindings = intent.bindings.filter(binding => binding.thread !== thread);
				intent.ended = {threads: (intent.ended?.threads ?? 0) + 1, last: {text, line, generated}};
			}
		}
	}

	noteHits(intent: Intent, count: number): void {
		intent.hits += count;
		if (intent.log === undefined) {
			this.host.changed();
		} else if (!this.#isCountDue) {
			this.#isCountDue = true;
			setTimeout(() => {
				this.#isCountDue = false;
				this.host.changed();
			}, countDelay).unref();
		}
	}

	/** A breakpoint has stopped, or logged. If it has a hit count, the program has counted this hit by itself. */
	noteTriggered(intent: Intent): void {
		this.noteHits(intent, intent.hit ? 0 : 1);
	}

	/** Forgets what the last run did. */
	reset(): void {
		for (const intent of this.host.intents()) {
			Object.assign(intent, noProgress());
			// A watchpoint has no place, and so is never pending.
			intent.boundLine = intent.watch ? 0 : undefined;
		}

		this.host.changed();
	}

	#showAt(intent: Intent, {text, line}: Binding): void {
		const shownBefore = lineOf(intent);
		intent.boundLine = counterpartOf(text.lines, intent.text.lines, line) ?? intent.line;
		intent.boundIn = text;
		intent.refusal = undefined;
		if (!this.host.isShown(intent)) {
			return;
		}

		this.host.changed();
		const hasMoved = intent.boundLine !== shownBefore && intent.boundLine !== intent.line;
		if (hasMoved && !intent.symbol) {
			const place = placeText(viewOf(intent));
			this.host.notify(`Line ${intent.line} cannot stop, so breakpoint ${intent.id} moved to ${place}.`);
		}
	}
}
