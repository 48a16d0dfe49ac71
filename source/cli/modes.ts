// The modes that share the options of `tdbg` itself, and which of those options each mode refuses.
import {UserError} from '../support/errors.js';
import type {Options} from './options.js';

/** The modes that the first operand names. */
export const namedModes = ['attach', 'serve', 'repl', 'trace', 'profile'] as const;

export type Mode = 'debug' | typeof namedModes[number];

/** Flags by the name that a message gives them. One that was not given has the value `undefined`. */
type NamedFlags = Record<string, unknown>;

function firstGiven(flags: NamedFlags): string | undefined {
	return Object.keys(flags).find(name => flags[name] !== undefined);
}

/** The flags that belong to one mode alone. */
function flagsByOwner({socket, wait, calls, into, out}: Options): Partial<Record<Mode, NamedFlags>> {
	return {
		serve: {'--socket': socket, '--wait': wait},
		trace: {'--calls': calls === true ? true : undefined, '--into': into},
		profile: {'--no-calls': calls === false ? true : undefined, '--out': out},
	};
}

/** Of the flags for debugging, those that mean nothing in a mode. */
function flagsRefusedBy(mode: Mode, options: Options): NamedFlags {
	const recording = {'--record': options.record, '--trace': options.trace};
	switch (mode) {
		case 'debug': {
			return {};
		}

		case 'repl': {
			return {...recording, '--watch': options.watch, '--map': options.map};
		}

		// The program has started already.
		case 'attach': {
			return {
				'--record': options.record,
				'--watch': options.watch,
				'--runtime': options.runtime,
				'--node-arg, -r or --import': options.node.flags[0],
				'-I': options.include,
				'-d': options.debug,
			};
		}

		// These take no commands.
		case 'serve':
		case 'trace':
		case 'profile': {
			return {
				...recording,
				'--annotate': options.annotate,
				'--transcript': options.transcript,
				'-b': options.break,
				'-e or -x': options.commands[0],
				'--watch': options.watch,
				'--map': options.map,
				'--batch': options.batch,
				'--line': options.line,
				'--plugin': options.plugin,
				'--prompt': options.prompt,
			};
		}
	}
}

/** Throws at the first flag that would do nothing in this mode. */
export function checkFlags(mode: Mode, options: Options): void {
	const refusalOf = (flag: string): UserError => new UserError(`"tdbg ${mode}" takes no ${flag}.`);
	for (const [owner, flags] of Object.entries(flagsByOwner(options))) {
		const stray = firstGiven(flags);
		if (stray && owner !== mode) {
			throw mode === 'debug' ? new UserError(`${stray} is for "tdbg ${owner}".`) : refusalOf(stray);
		}
	}

	const refused = firstGiven(flagsRefusedBy(mode, options));
	if (refused) {
		throw refusalOf(refused);
	}
}
