import type {Session} from '../session/api.js';
import type {RunState} from '../session/model.js';
import {Emitter} from '../support/emitter.js';
import type {CommandDescription} from './description.js';
import {History} from './history.js';
import {Settings} from './settings/settings.js';

/** Runs when the program stops or ends, before the user's next command. */
export type Hook = (state: RunState) => Promise<void>;

/** What the user has made of tdbg: settings, history, aliases, keys and plugins. It lists commands, and runs none. */
export class Customizations<Command extends CommandDescription = CommandDescription> {
	/** A command has run, and may have changed any of this. */
	readonly changed = new Emitter<void>();
	/** The user is leaving, and a warning can still be shown. */
	readonly leaving = new Emitter<void>();
	readonly settings: Settings;
	readonly history: History;
	/** The commands that each alias and each key stands for. */
	readonly aliases = new Map<string, string>();
	readonly bindings = new Map<string, string>();
	/** The files of the plugins that are loaded. */
	readonly plugins = new Set<string>();
	readonly hooks: Hook[] = [];
	/** Whether each evaluation is timed. */
	measures = false;
	#commands: readonly Command[];

	constructor(session: Session, readonly builtIns: readonly Command[]) {
		this.settings = new Settings(session);
		this.history = new History(() => this.settings.get('history size'));
		this.#commands = builtIns;
	}

	/** The user's own come first, and so keep their names whatever tdbg gains later. A change makes a new array. */
	get commands(): readonly Command[] {
		return this.#commands;
	}

	add(command: Command): void {
		this.remove(command.names[0]!);
		this.#commands = [command, ...this.#commands];
	}

	/** Removes a command of the user's own. */
	remove(name: string): void {
		const stays = (command: Command): boolean => command.names[0] !== name || this.builtIns.includes(command);
		this.#commands = this.#commands.filter(command => stays(command));
	}
}
