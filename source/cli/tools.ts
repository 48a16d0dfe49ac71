// The subcommands that have options of their own. Each loads its code only when it runs.
import {Command, InvalidArgumentError} from 'commander';
import {collect} from './options.js';

export type Tool = {parser: Command; run: (parser: Command) => Promise<number>};

function tool<Flags>(name: string, summary: string, declare: (parser: Command) => Command, run: (operands: string[], flags: Flags) => Promise<number>): [string, () => Tool] {
	return [name, () => ({
		parser: declare(new Command(`tdbg ${name}`).description(summary).exitOverride().configureOutput({outputError: () => undefined})),
		run: async parser => run(parser.args, parser.opts() as Flags),
	})];
}

function seconds(text: string): number {
	if (!(Number(text) > 0 && Number(text) < 1e6)) {
		throw new InvalidArgumentError('Give a number of seconds.');
	}

	return Number(text);
}

const timed = (parser: Command): Command => parser.option('--timeout <seconds>', 'end a run that takes longer', seconds, 60);

export const tools = new Map([
	tool<{socket?: string}>(
		'dap',
		'Serve an editor by the Debug Adapter Protocol, on standard input and output.',
		parser => parser.option('--socket <path>', 'serve the first client of this Unix socket instead'),
		async (_, {socket}) => import('../dap/index.js').then(async ({serveDap}) => serveDap(socket)),
	),
	tool<{update?: boolean; runtime?: string; timeout: number}>(
		'replay',
		'Run transcripts again, and show where the output now differs. The status is 1 if it does.',
		parser => timed(parser.argument('<file...>', 'a file that --transcript wrote')
			.option('-u, --update', 'rewrite each file with the new output')
			.option('--runtime <path>', 'the Node that runs the programs')),
		async (files, flags) => import('../tools/replay.js').then(async ({replay}) => replay(files, flags)),
	),
	tool<{runtime?: string[]; e?: string[]; timeout: number}>(
		'matrix',
		'Run a program and commands under several Nodes, and show where they first differ. The status is 1 if they do.',
		parser => timed(parser.argument('<script>').argument('[args...]').passThroughOptions()
			.option('--runtime <path>', 'a Node to run it under; give two or more', collect)
			.option('-e <commands>', 'run commands from the entry, in place of running to the end; repeatable', collect)),
		async (words, {runtime = [], e: commands = [], timeout}) => import('../tools/matrix.js').then(async ({matrix}) => matrix(words, {runtimes: runtime, commands, timeout})),
	),
	tool<{runtime?: string}>(
		'xmp',
		'Run a file, and print its source with "// => value" after each expression and declaration.',
		parser => parser.argument('[file]', 'standard input, if it is left out or "-"').option('--runtime <path>', 'the Node that runs it'),
		async ([file = '-'], {runtime}) => import('../tools/xmp.js').then(async ({xmp}) => xmp(file, runtime)),
	),
	tool<{emacs?: boolean; out?: string}>(
		'tags',
		'Write an index of the definitions in JavaScript and TypeScript files, for an editor.',
		parser => parser.argument('[path...]', 'files and folders; the working folder, if there is none')
			.option('--emacs', 'write TAGS for Emacs, in place of tags for Vim').option('-o, --out <file>', 'write another file, or with "-" standard output'),
		async (paths, flags) => import('../tools/tags.js').then(({tags}) => tags(paths, flags)),
	),
	tool<{runner?: string}>(
		'scaffold',
		'Print a failing test for each function and public method that a file exports. The file is not run.',
		parser => parser.argument('<file>').argument('[test-file]', 'where the tests are to go. If it has some, only those that it lacks are printed')
			.option('--runner <name>', 'node, vitest, jest, ava or mocha, in place of the project\'s own'),
		async ([file, testFile], {runner}) => import('../tools/scaffold.js').then(({scaffold}) => scaffold(file!, testFile, runner)),
	),
]);
