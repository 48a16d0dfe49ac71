import {Interpreter} from '../commands/interpreter.js';
import {exitStatus} from '../commands/report.js';
import {begin, type Startup} from '../commands/startup.js';
import {onSignal} from '../platform/signals.js';
import type {Session} from '../session/session.js';
import {initialState} from '../store/state.js';
import {Store} from '../store/store.js';
import {defer, within} from '../support/async.js';
import {UserError} from '../support/errors.js';
import {editFile} from '../terminal/external-editor.js';
import {backgroundOf} from '../terminal/theme.js';
import {Dispatcher} from './dispatcher.js';
import {Display} from './display.js';
import {Feeder} from './feeder.js';
import {shareTerminal} from './guest.js';
import {Keyboard} from './keyboard.js';
import {ProgramScreen} from './program-screen.js';
import {Terminal} from './terminal/terminal.js';

const firstFrameDelay = 400;

/** Shows what commands do to the prompt and the settings. */
function followSetup(session: Session, interpreter: Interpreter, store: Store, display: Display): void {
	const {changed, settings, bindings} = interpreter.setup;
	const showPrompt = (): void => {
		if (JSON.stringify(interpreter.prompt) !== JSON.stringify(store.state.console.prompt)) {
			store.dispatch({type: 'prompt', prompt: interpreter.prompt});
		}
	};

	session.preferences.isAttended = true;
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
	const feeder: Feeder = new Feeder(session, store, () => interpreter.listing);
	const programScreen = new ProgramScreen(session, store);
	const display = new Display(store, terminal.write.bind(terminal));
	const print = feeder.print.bind(feeder);
	const interpreter: Interpreter = new Interpreter(session, {
		print,
		width: () => terminal.size.columns - 1,
		confirm: async question => dispatcher.confirm(question),
		quit() {
			done.resolve(exitStatus(session, 0));
		},
		caughtUp: async () => feeder.caughtUp(),
		copy: terminal.copy.bind(terminal),
		edit: async place => editFile(place, terminal.lend),
		showSource: async ({file, line}) => feeder.show(file, line),
		showProfile(profile) {
			store.dispatch({type: 'overlay', overlay: {kind: 'profile', profile, path: []}});
		},
	});
	const dispatcher = new Dispatcher(session, interpreter, store, feeder);
	const keyboard: Keyboard = new Keyboard({
		session, interpreter, dispatcher, store, feeder, display, terminal, programScreen,
	});
	followSetup(session, interpreter, store, display);

	// A program that cannot start the first time is a wrong call. After a restart, the user stays to mend it.
	const unsubscribe = session.events.subscribe(event => {
		if (event.type === 'state' && event.state.kind === 'failed') {
			done.reject(new UserError(event.state.cause));
		} else if (event.type === 'state' && (event.state.kind === 'stopped' || event.state.kind === 'ended')) {
			unsubscribe();
		}
	});
	if (startup.host) {
		await startup.host.divertOutput(true);
		void shareTerminal(session, terminal, startup.host).then(() => {
			done.resolve(0);
		});
	} else {
		onSignal('SIGINT', () => {
			(session.console.evaluations.isBusy ? session.interruptEvaluation() : session.pause()).catch(() => undefined);
		});
	}

	const open = async (): Promise<void> => {
		await begin(session, interpreter, startup, {print});
		terminal.take();
		if (display.theme.hasColour) {
			terminal.askForBackground();
		}

		if (session.program.script && !store.state.text) {
			await feeder.show(session.program.script);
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
	}
}
