// What tdbg gives a plugin. It is published as `tdbg/plugin`.

export type Frame = {
	name: string;
	/** An absolute path, or a name such as `node:fs`. Lines and columns count from 1, in the original source. */
	file: string;
	line: number;
	column: number;
	/** Whether it is code that stepping passes over. */
	library: boolean;
	/** Whether it is a caller that awaits, and so has no variables. */
	async: boolean;
};

export type Variable = {
	name: string;
	/** The value on one line, as `util.inspect` writes it. */
	text: string;
	scope: 'local' | 'closure' | 'module';
};

export type Value = {
	/** As `p` shows it. */
	text: string;
	/** A copy, if it is a primitive other than a symbol, or plain data of up to 10,000 values. It runs no getter. */
	value: unknown;
};

export type Stop = {
	/** As line mode gives it: `step`, `breakpoint 2`, `uncaught exception`. */
	reason: string;
	/** The number of the breakpoint, if one made the stop. */
	breakpoint?: number;
	thread: number;
	/** Innermost first. */
	frames: Frame[];
};

/** Neither is there if tdbg has only left the program. */
export type Exit = {code?: number; signal?: string};

export type Breakpoint = {id: number; file: string; line: number; pending: boolean};

export type BreakpointOptions = {
	condition?: string;
	/** `3`, `>=3` or `%3`. */
	hit?: string | number;
	/** Text with `{EXPR}`s, to print in place of stopping. */
	log?: string;
	temporary?: boolean;
};

export type CommandDefinition = {
	/** `cov[erage]` answers to `cov` and to each longer start. */
	name: string;
	aliases?: string[];
	/** Its heading in `help`: Plugins, if it is left out. */
	category?: string;
	/** Its arguments, as help shows them. */
	usage?: string;
	/** The first line is its summary. `help NAME` shows the rest too. */
	help: string;
	/** What its arguments are completed from. A function gets the words before the one being typed. */
	complete?: 'code' | 'location' | 'file' | ((before: string[]) => string[] | Promise<string[]>);
	/** Gets the text after the name. What it throws is shown as the command's failure. */
	run: (text: string) => unknown;
};

export type Tdbg = {
	command(definition: CommandDefinition): void;
	/** A string as it is, and anything else as `util.inspect` writes it. */
	print(text: unknown): void;
	/** Evaluates JavaScript in the selected frame. It rejects with what that throws. */
	evaluate(code: string): Promise<Value>;
	/** The stack, innermost first. Empty unless the program is stopped. */
	frames(): Frame[];
	/** The variables of a frame, by its place in `frames()`: the selected one, if it is left out. */
	variables(frame?: number): Promise<Variable[]>;
	/** `location` is as for `break`. */
	setBreakpoint(location: string, options?: BreakpointOptions): Promise<Breakpoint>;
	/** Runs commands as if they were typed, and resolves once the program is stopped or over. */
	run(commands: string): Promise<void>;
	/** The user's next command waits for the listener. */
	on(event: 'stop', listener: (stop: Stop) => unknown): void;
	on(event: 'exit', listener: (exit: Exit) => unknown): void;
};

/** The default export of a plugin's module. */
export type Plugin = (tdbg: Tdbg) => unknown;
