import {CommandList} from './input.js';
import type {Interpreter} from './interpreter.js';
import type {Provenance} from './origin.js';
import {needsProgram, type CommandText, type Meaning} from './parser.js';

export type DeferredCommand = {command: CommandText; provenance: Provenance};

type EarlyOrigin = 'init' | 'typed';

function runsProgram(meaning: Meaning): boolean {
	return meaning.kind === 'command' && meaning.command.group === 'Run';
}

function canRunEarly(meaning: Meaning, origin: EarlyOrigin): boolean {
	if (meaning.kind === 'command') {
		return !needsProgram(meaning) && !runsProgram(meaning);
	}

	// A mistake in an init file is told at once. One in `-e` keeps its place among the commands.
	return meaning.kind === 'error' && origin === 'init';
}

/** Runs the commands that are given before the program starts, and sets aside those that need it. */
export class EarlyCommands {
	/** These are for the first stop. */
	readonly deferred: DeferredCommand[] = [];
	#defersAll = false;

	constructor(private readonly interpreter: Interpreter) {}

	/** All that follows a deferred `typed` command is deferred too. In an init file, only what follows a run is. */
	async run(input: string, origin: EarlyOrigin): Promise<void> {
		await this.interpreter.submit(new CommandList(input), {
			origin,
			skips: (meaning, command, provenance) => {
				if (!this.#defersAll && canRunEarly(meaning, origin)) {
					return false;
				}

				this.#defersAll ||= origin === 'typed' || runsProgram(meaning);
				this.deferred.push({command, provenance});
				return true;
			},
		});
	}
}
