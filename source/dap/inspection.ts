import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Session, StopView, Value} from '../session/api.js';
import {
	assignment, type Frame, type Scope, type TreeRequest,
} from '../session/model.js';
import type {SourceText} from '../sources/text.js';
import {ignoreUserError} from '../support/refusals.js';
import type {ReadTree} from './children.js';
import {Handles} from './handles.js';
import type {Places} from './places.js';
import type {Handlers} from './protocol.js';
import {nothingOpened, Variables, type FrameId} from './variables.js';

const scopeNames: Record<Scope['kind'], string> = {local: 'Local', closure: 'Closure', module: 'Module'};

/**
Answers the editor's questions about a stop of any kind: its stack, scopes, variables and sources.

The editor names a frame in each request, where the session has one selected frame. So a request first selects its own.
*/
export class Inspection {
	readonly variables = new Variables(async frameId => this.selectFrame(frameId));
	readonly #frames = new Handles<{threadId: number; index: number}>('frame');

	constructor(private readonly session: Session, private readonly places: Places) {}

	get handlers(): Handlers {
		return {
			stackTrace: async (request: Dap.StackTraceArguments) => this.#stackTrace(request),
			scopes: async ({frameId}: Dap.ScopesArguments) => ({scopes: await this.#scopes(frameId)}),
			variables: async (request: Dap.VariablesArguments) => ({variables: await this.variables.children(request)}),
			setVariable: async (request: Dap.SetVariableArguments) => this.#setVariable(request),
			source: async (request: Dap.SourceArguments) => this.#source(request),
		};
	}

	/** Forgets the frames and the values of a thread that has left its stop, or else of all threads. */
	forget(threadId?: number): void {
		this.#frames.forget(frame => threadId === undefined || frame.threadId === threadId);
		this.variables.forget(frameId => frameId === undefined || !this.#frames.has(frameId));
	}

	async selectThread(threadId: number): Promise<void> {
		const {threads, state} = this.session;
		// The current thread may have stopped before the session's state says so.
		const isStopUnshown = threads.viewOf(threadId) !== undefined && state.kind !== 'stopped';
		if (threadId !== threads.current?.id || isStopUnshown) {
			await threads.switchTo(threadId);
		}
	}

	/** Selects a frame and its thread. Without a frame, the selection stays as it is. */
	async selectFrame(frameId: FrameId): Promise<void> {
		if (frameId) {
			const {threadId, index} = this.#frames.get(frameId);
			await this.selectThread(threadId);
			this.session.selectFrame(index);
		}
	}

	/** The value of an expression, as an editor shows it. */
	async describe(value: Value, expression: string, frameId: FrameId): Promise<Dap.EvaluateResponse['body']> {
		const row = await this.variables.rowOf(value, expression, frameId);
		const {variablesReference, indexedVariables, namedVariables} = row;
		return {
			result: row.value, variablesReference, indexedVariables, namedVariables,
		};
	}

	async #stackTrace(request: Dap.StackTraceArguments): Promise<Dap.StackTraceResponse['body']> {
		const {threadId, startFrame = 0, levels} = request;
		const view = this.session.threads.viewOf(threadId);
		if (!view) {
			return {stackFrames: [], totalFrames: 0};
		}

		const end = levels ? startFrame + levels : undefined;
		const indices = [...view.frames.keys()].slice(startFrame, end);
		const stackFrames = await Promise.all(indices.map(async index => this.#stackFrame(threadId, view, index)));
		return {stackFrames, totalFrames: view.frames.length};
	}

	async #stackFrame(threadId: number, view: StopView, index: number): Promise<Dap.StackFrame> {
		const frame = view.frames[index]!;
		const id = this.#frames.add({threadId, index});
		// Reading the text of every library on the stack would slow each stop.
		const isLibraryCaller = frame.library && index > 0;
		const oldText = isLibraryCaller ? undefined : await this.#oldTextOf(frame);
		const {source, line, column} = this.places.toEditor(frame.location, oldText);
		return {
			line,
			column,
			id,
			name: frame.async ? `async ${frame.name}` : frame.name,
			source: {...source, presentationHint: frame.library ? 'deemphasize' : undefined},
			presentationHint: frame.library ? 'subtle' : undefined,
			canRestart: view.canRestart(index),
		};
	}

	/** The text that a frame runs, if its file has changed since. */
	async #oldTextOf(frame: Frame): Promise<SourceText | undefined> {
		const version = await this.session.frameSources.of(frame).catch(ignoreUserError);
		return version?.isOld ? version.text : undefined;
	}

	async #scopes(frameId: number): Promise<Dap.Scope[]> {
		await this.selectFrame(frameId);
		const scopes = await this.#selectedScopes(nothingOpened);
		return scopes.map(({kind, more}) => {
			const read: ReadTree = async request => {
				const opened = await this.#selectedScopes(request);
				return opened.find(scope => scope.kind === kind)?.variables ?? [];
			};

			return {
				name: scopeNames[kind],
				presentationHint: kind === 'local' ? 'locals' : undefined,
				expensive: false,
				variablesReference: this.variables.addScope(frameId, read, more),
			};
		});
	}

	async #selectedScopes(request: TreeRequest): Promise<Scope[]> {
		const {view, stop} = this.session;
		return view.scopes(stop.selected, request);
	}

	async #setVariable(request: Dap.SetVariableArguments): Promise<Dap.SetVariableResponse['body']> {
		const {variable, frameId} = await this.variables.childOf(request.variablesReference, request.name);
		await this.selectFrame(frameId);
		await this.session.console.evaluate(assignment(variable, request.value));
		// The variable is read again, because a setter may have stored something else.
		const expression = variable.expression!;
		const {value} = await this.session.console.evaluate(expression);
		const {result, ...children} = await this.describe(value, expression, frameId);
		return {value: result, ...children};
	}

	async #source({source, sourceReference}: Dap.SourceArguments): Promise<Dap.SourceResponse['body']> {
		const wanted = {sourceReference, ...source};
		const {text} = this.places.oldTextOf(wanted) ?? await this.session.sources.text(this.places.fileOf(wanted));
		return {content: text, mimeType: 'text/javascript'};
	}
}
