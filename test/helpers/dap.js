// An editor's side of the Debug Adapter Protocol, on the client that VS Code tests its own adapters with.
import {Buffer} from 'node:buffer';
import {EventEmitter} from 'node:events';
import path from 'node:path';
import {DebugClient} from '@vscode/debugadapter-testsupport';
import {waitFor} from './process.js';
import {
	fixtures, lineOf, runtime, start,
} from './tdbg.js';

export class Editor extends DebugClient {
	events = [];
	#changes = new EventEmitter();
	#read = 0;

	constructor(input, output) {
		super('', '', 'tdbg');
		this.connect(input, output);
	}

	/** `DebugClient` knows only responses and events, so this passes a request to `answer`, which a test sets. */
	dispatch(text) {
		const {type, seq, command, arguments: arguments_} = JSON.parse(text);
		if (type !== 'request') {
			super.dispatch(text);
			return;
		}

		const response = JSON.stringify({
			// eslint-disable-next-line camelcase -- the protocol's name
			type: 'response', request_seq: seq, command, ...this.answer(command, arguments_),
		});
		this.outputStream.write(`Content-Length: ${Buffer.byteLength(response)}\r\n\r\n${response}`);
	}

	emit(name, event) {
		this.events?.push(event);
		this.#changes.emit('change');
		return super.emit(name, event);
	}

	async ask(command, arguments_) {
		const {body} = await this.send(command, arguments_);
		return body;
	}

	/** Waits for an event after the one last waited for. */
	async hears(name) {
		const find = () => this.events.findIndex(({event}, index) => index >= this.#read && event === name);
		await waitFor(this.#changes, 'change', () => find() >= 0, () => `${name} in ${JSON.stringify(this.events)}`);
		this.#read = find() + 1;
		return this.events[this.#read - 1].body;
	}

	/** `configure` runs where an editor would set its breakpoints. */
	async begin(request, configuration, configure = () => undefined) {
		await this.initializeRequest({
			adapterID: 'tdbg',
			linesStartAt1: true,
			columnsStartAt1: true,
			pathFormat: 'path',
			supportsRunInTerminalRequest: this.answer !== undefined,
		});
		const runtimeSetting = request === 'launch' ? {runtimeExecutable: runtime} : {};
		await this.ask(request, {cwd: fixtures, ...runtimeSetting, ...configuration});
		await this.hears('initialized');
		const result = await configure();
		await this.ask('configurationDone');
		return result;
	}

	/** Sets a fixture's breakpoints. Each is as in the protocol, but may give the name of its line as `at`. */
	async breakIn(file, ...wishes) {
		const source = {path: path.join(fixtures, file)};
		const wanted = wishes.map(({at, ...wish}) => ({line: at && lineOf(file, at), ...wish}));
		const {breakpoints} = await this.ask('setBreakpoints', {source, breakpoints: wanted});
		return breakpoints;
	}

	/** Makes a request, if one is given, and gives the next stop with its frames. */
	async stop(command, arguments_) {
		if (command) {
			await this.ask(command, {threadId: 1, ...arguments_});
		}

		const stop = await this.hears('stopped');
		const {stackFrames: frames} = await this.ask('stackTrace', {threadId: stop.threadId});
		return {
			...stop, frames, frameId: frames[0].id, place: `${frames[0].source.name}:${frames[0].line}`,
		};
	}

	async variables(variablesReference, more) {
		const {variables} = await this.ask('variables', {variablesReference, ...more});
		return Object.fromEntries(variables.map(variable => [variable.name, variable]));
	}

	async locals(frameId) {
		const {scopes: [{variablesReference}]} = await this.ask('scopes', {frameId});
		return {reference: variablesReference, byName: await this.variables(variablesReference)};
	}

	async value(expression, frameId, context = 'repl') {
		const {result} = await this.ask('evaluate', {expression, frameId, context});
		return result;
	}

	output(category) {
		const outputs = this.events.filter(({event, body}) => event === 'output' && body.category === category);
		return outputs.map(({body}) => body.output).join('');
	}
}

export function editor(t) {
	const tdbg = start(t, 'dap');
	// The client finds the end of a message by counting bytes, so it must be given buffers and not text.
	const bytes = new EventEmitter();
	tdbg.child.stdout.on('data', text => bytes.emit('data', Buffer.from(text)));
	return Object.assign(new Editor(bytes, tdbg.child.stdin), {tdbg});
}
