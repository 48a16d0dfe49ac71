import {Buffer} from 'node:buffer';
import process from 'node:process';
import {stripVTControlCharacters} from 'node:util';
import {Interpreter} from '../commands/interpreter.js';
import {exitStatus} from '../commands/report.js';
import {begin, type Startup} from '../commands/startup.js';
import {onSignal} from '../platform/signals.js';
import type {Session} from '../session/api.js';
import {initialState} from '../store/state.js';
import {Store} from '../store/store.js';
import {defer, within} from '../support/async.js';
import {UserError} from '../support/errors.js';
import {printable} from '../support/text.js';
import {editFile} from '../terminal/external-editor.js';
import {backgroundOf} from '../terminal/theme.js';
import {Dispatcher} from './dispatcher.js';
import {Display} from './display.js';
import {SessionPresenter} from './session-presenter.js';
import {shareTerminal} from './guest.js';
import {Keyboard} from './keyboard.js';
import {ProgramScreen} from './program-screen.js';
import {Terminal} from './terminal/terminal.js';

const firstFrameDelay = 400;
/** How many bytes of its output are shown when a program fails to start. */
const keptOutput = 8000;

/** Shows what commands do to the prompt and the settings. */
function followSetup(session: Session, interpreter: Interpreter, store: Store, display: Display): void {
	const {changed, settings, bindings} = interpreter.setup;
	const showPrompt = (): void => {
		if (JSON.stringify(interpreter.prompt) !== JSON.stringify(store.state.console.prompt)) {
			store.dispatch({type: 'prompt', prompt: interpreter.prompt});
		}
	};

	session.setAttended(true);
	changed.subscribe(() => {
		showPrompt();
		const [boundKeys, isRecording] = [[...bindings.keys()], session.preferences.records];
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
		display.recolour({name: settings.get('theme')});
	});
}

/**
A program that cannot start the first time is a wrong call. After a restart, the user stays to mend it.
Gives a function for what the program wrote before it failed, which names the cause and would go with the screen.
*/
function rejectFirstFailure(session: Session, reject: (error: UserError) => void): () => string {
	let output = Buffer.alloc(0);
	let lastWords = '';
	const unsubscribe = session.events.subscribe(event => {
		const kind = event.type === 'state' ? event.state.kind : undefined;
		if (event.type === 'output') {
			output = Buffer.concat([output, event.data]).subarray(-keptOutput);
		} else if (event.type === 'state' && event.state.kind === 'failed') {
			const lines = stripVTControlCharacters(output.toString()).split(/\r*\n/v).filter(line => line.trim() !== '');
			lastWords = lines.map(line => `${printable(line)}\n`).join('');
			reject(new UserError(event.state.cause));
		} else if (kind === 'stopped' || kind === 'ended') {
			unsubscribe();
		}
	});
	return () => lastWords;
}

/** Runs the full screen until the user quits. Gives tdbg's exit status. */
export async function runFullScreen(session: Session, startup: Startup): Promise<number> {
	const done = defer<number>();
	const terminal = new Terminal({
		key(key) {
			if (key.name === 'background') {
				display.recolour({background: backgroundOf(key.text!)});
			} else {
				keyboard.press(key);
			}
		},
		damaged() {
			store.dispatch({type: 'resize', size: terminal.size});
			programScreen.resize(terminal.size);
			display.repaint();
		},
	});
	const store = new Store(initialState(session.program.title, terminal.size, !session.program.runsOnAlone));
	const presenter: SessionPresenter = new SessionPresenter(session, store, () => interpreter.listing);
	const programScreen = new ProgramScreen(session, store);
	const display = new Display(store, terminal.write.bind(terminal));
	const print = presenter.print.bind(presenter);
	const interpreter: Interpreter = new Interpreter(session, {
		report(outcome) {
			dispatcher.report(outcome);
		},
		width: () => terminal.size.columns - 1,
		confirm: async question => dispatcher.confirm(question),
		quit() {
			done.resolve(exitStatus(session, 0));
		},
		caughtUp: async () => presenter.caughtUp(),
		copy: terminal.copy.bind(terminal),
		edit: async place => editFile(place, terminal.lend),
		showSource: async ({file, line}) => presenter.show(file, line),
		showProfile(profile) {
			store.dispatch({type: 'overlay', overlay: {kind: 'profile', profile, path: []}});
		},
	});
	const dispatcher = new Dispatcher(session, interpreter, store, presenter);
	const keyboard: Keyboard = new Keyboard({
		session, interpreter, dispatcher, store, presenter, display, terminal, programScreen,
	});
	followSetup(session, interpreter, store, display);

	const lastWords = rejectFirstFailure(session, done.reject);
	if (startup.host) {
		await startup.host.divertOutput(true);
		void shareTerminal(session, terminal, startup.host).then(() => {
			done.resolve(0);
		});
	} else {
		onSignal('SIGINT', () => {
			session.interrupt().catch(() => undefined);
		});
	}

	const open = async (): Promise<void> => {
		await begin(session, interpreter, startup, {print});
		terminal.take();
		if (display.theme.hasColour) {
			terminal.askForBackground();
		}

		if (session.program.script && !store.state.text) {
			await presenter.show(session.program.script);
		}

		// The first frame is the first stop, if that comes soon.
		await within(firstFrameDelay, (async () => {
			const hasBegun = (): boolean => store.state.run.kind !== 'running' || store.state.run.activity !== 'starting';
			await display.warmUp(store.changed.until(() => store.state.threads.length > 0 || hasBegun()));
			await store.changed.until(hasBegun);
		})());
		display.open();
	};

	try {
		const [status] = await Promise.all([done.promise, open()]);
		return status;
	} finally {
		terminal.release();
		process.stderr.write(lastWords());
	}
}
