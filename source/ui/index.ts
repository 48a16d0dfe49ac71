// Puts the parts of the full screen together, and runs it.
import {Buffer} from 'node:buffer';
import process from 'node:process';
import {stripVTControlCharacters} from 'node:util';
import {Interpreter} from '../commands/interpreter.js';
import {exitStatus} from '../commands/report.js';
import {begin, type Startup} from '../commands/startup.js';
import {onSignal} from '../platform/signals.js';
import type {Session} from '../session/api.js';
import {isDoing} from '../session/model.js';
import {initialState} from '../store/state.js';
import {Store} from '../store/store.js';
import {defer, within} from '../support/async.js';
import {UserError} from '../support/errors.js';
import {loggedAs} from '../support/log.js';
import {printable} from '../support/text.js';
import {editFile} from '../terminal/external-editor.js';
import {readKeys} from '../terminal/key-stream.js';
import {backgroundOf} from '../terminal/theme.js';
import {Dispatcher} from './dispatcher.js';
import {Keyboard} from './keyboard.js';
import {panes} from './panes/index.js';
import {ProgramScreen} from './program-screen.js';
import {Renderer} from './renderer.js';
import {ScreenTools} from './screen-tools.js';
import {SessionPresenter} from './session-presenter.js';
import {shareTerminal} from './shared-terminal.js';
import {Terminal} from './terminal/terminal.js';

/** How long the first frame waits for the first stop. */
const firstFrameDelay = 400;
/** How many bytes of its output are shown when a program fails to start. */
const keptOutput = 8000;

/** Shows what commands do to the prompt and the settings. */
function followSetup(session: Session, interpreter: Interpreter, store: Store, renderer: Renderer): void {
	const {changed, settings, bindings} = interpreter.setup;
	const showPrompt = (): void => {
		if (JSON.stringify(interpreter.prompt) !== JSON.stringify(store.state.console.prompt)) {
			store.dispatch({type: 'prompt', prompt: interpreter.prompt});
		}
	};

	session.setAttended(true);
	changed.subscribe(() => {
		showPrompt();
		const boundKeys = [...bindings.keys()];
		const isRecording = session.preferences.records;
		if (boundKeys.join(' ') !== store.state.boundKeys.join(' ') || isRecording !== store.state.isRecording) {
			store.dispatch({type: 'setup', boundKeys, isRecording});
		}
	});
	session.events.subscribe(({type}) => {
		if (type === 'state') {
			showPrompt();
		}
	});
	settings.changed.subscribe(() => {
		renderer.recolour({name: settings.get('theme')});
	});
}

/** The lines of a program's output that are not blank, without their colours and controls. */
function plainLines(output: Uint8Array): string {
	const lines = stripVTControlCharacters(Buffer.from(output).toString()).split(/\r*\n/v);
	return lines.filter(line => line.trim() !== '').map(line => `${printable(line)}\n`).join('');
}

/**
Calls `reject` if the program cannot start the first time, since tdbg was then called wrongly. After a restart, the
user stays to mend the program. Gives a function for what the program wrote before it failed: that names the cause, and
would vanish with the screen.
*/
function rejectFirstFailure(session: Session, reject: (error: UserError) => void): () => string {
	let output = Buffer.alloc(0);
	let outputOfFailure = '';
	const unsubscribe = session.events.subscribe(event => {
		const state = event.type === 'state' ? event.state : undefined;
		if (event.type === 'output') {
			output = Buffer.concat([output, event.data]).subarray(-keptOutput);
		} else if (state?.kind === 'failed') {
			outputOfFailure = plainLines(output);
			reject(new UserError(state.cause));
		} else if (state?.kind === 'stopped' || state?.kind === 'ended') {
			unsubscribe();
		}
	});
	return () => outputOfFailure;
}

/** Sends the terminal's keys to the keyboard. The terminal's report of its background comes among them. */
function listenForKeys(terminal: Terminal, keyboard: Keyboard, renderer: Renderer): void {
	readKeys(terminal.input, keys => {
		const report = keys.findLast(({name}) => name === 'background');
		if (report) {
			renderer.recolour({background: backgroundOf(report.text!)});
		}

		keyboard.press(keys.filter(({name}) => name !== 'background'));
	});
}

/** Resolves when the program has got past its start. The renderer warms up meanwhile. */
async function readyForFirstFrame(store: Store, renderer: Renderer): Promise<void> {
	const hasBegun = (): boolean => !isDoing(store.state.run, 'starting');
	await renderer.warmUp(store.changed.until(() => store.state.threads.length > 0 || hasBegun()));
	await store.changed.until(hasBegun);
}

/** Runs the full screen until the user quits. Gives tdbg's exit status. */
export async function runFullScreen(session: Session, startup: Startup): Promise<number> {
	const {program} = session;
	const done = defer<number>();
	const terminal = new Terminal(() => {
		store.dispatch({type: 'resize', size: terminal.size});
		programScreen.resize(terminal.size);
		renderer.repaint();
	});
	const store = new Store(initialState(panes, program.title, terminal.size, !program.runsOnAlone));
	const presenter: SessionPresenter = new SessionPresenter(session, store, () => interpreter.listing);
	const programScreen = new ProgramScreen(session, store);
	const renderer = new Renderer(store, terminal.write.bind(terminal));
	const print = presenter.print.bind(presenter);
	const caughtUp = presenter.caughtUp.bind(presenter);
	const interpreter: Interpreter = new Interpreter(session, {
		report(outcome) {
			dispatcher.report(outcome);
		},
		width: () => terminal.size.columns - 1,
		confirm: async question => dispatcher.confirm(question),
		quit() {
			done.resolve(exitStatus(session, 0));
		},
		caughtUp,
		copy: terminal.copy.bind(terminal),
		edit: async place => editFile(place, terminal.lend),
		showSource: async ({file, line}) => presenter.show(file, line),
		showProfile(profile) {
			store.dispatch({type: 'overlay', overlay: {kind: 'profile', profile, path: []}});
		},
		showMoments(list) {
			const reason = session.state.kind === 'stopped' ? session.stop.reason : undefined;
			const from = reason?.kind === 'past' ? reason.moment : 'present';
			store.dispatch({type: 'focus', pane: 'console'});
			store.dispatch({
				type: 'overlay',
				overlay: {
					...list, kind: 'moments', index: -1, from,
				},
			});
		},
	});
	const dispatcher = new Dispatcher(session, interpreter, store, presenter);
	const tools = new ScreenTools(session, interpreter.setup, store, {
		terminal, renderer, programScreen, showSource: presenter.show.bind(presenter),
	});
	const keyboard = new Keyboard(session, interpreter, {
		store, dispatcher, tools, caughtUp,
	});
	listenForKeys(terminal, keyboard, renderer);
	followSetup(session, interpreter, store, renderer);

	const outputOfFailure = rejectFirstFailure(session, done.reject);
	if (startup.host) {
		await startup.host.divertOutput(true);
		void shareTerminal(session, terminal, startup.host).then(() => {
			done.resolve(0);
		});
	} else {
		onSignal('SIGINT', () => {
			session.interrupt().catch(loggedAs('interrupting on SIGINT'));
		});
	}

	let isOver = false;
	const open = async (): Promise<void> => {
		await begin(session, interpreter, startup, {print});
		// A start that failed has ended the screen already. Its message would be lost if the terminal were taken now.
		if (isOver) {
			return;
		}

		terminal.take();
		if (renderer.theme.hasColour) {
			terminal.askForBackground();
		}

		if (program.script && !store.state.text) {
			await presenter.show(program.script);
		}

		await within(firstFrameDelay, readyForFirstFrame(store, renderer));
		renderer.open();
	};

	try {
		const [status] = await Promise.all([done.promise, open()]);
		return status;
	} finally {
		isOver = true;
		terminal.release();
		process.stderr.write(outputOfFailure());
	}
}
