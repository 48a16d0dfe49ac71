// Keeps history, breakpoints and watches from one run of tdbg to the next.
import path from 'node:path';
import type {Session} from '../../session/api.js';
import {endWithProcess} from '../../support/lifetime.js';
import {expandHome} from '../files.js';
import {lastOf} from '../history.js';
import type {Customizations} from '../customizations.js';
import {historyFormat, intentFormat, type SavedHistory} from './formats.js';
import {IntentMemory} from './intent-memory.js';
import {stateFolder} from './project.js';
import {StateFile} from './state-file.js';

/** Changes that come together are saved together. */
const saveDelay = 200;
/** A save writes every breakpoint. With more than `manyBreakpoints`, saving gets at most this share of the time. */
const saveShare = 0.02;
const manyBreakpoints = 100;

type Warn = (text: string) => void;

/** Restores the history, and calls `changed` for each new input. Gives the function that saves those. */
function keepHistory({settings, history}: Customizations, folder: string, warn: Warn, changed: () => void): () => void {
	const unsaved: string[] = [];
	const open = (): StateFile<SavedHistory> => {
		const name = settings.get('history filename');
		const isNamed = name !== 'auto';
		const file = isNamed ? expandHome(name) : path.join(folder, 'history.json');
		const opened = new StateFile(file, historyFormat, warn, isNamed);
		history.replace([...opened.read().history, ...unsaved]);
		return opened;
	};

	let stateFile = open();
	settings.changed.subscribe(name => {
		if (name === 'history filename') {
			stateFile = open();
		}
	});
	history.changed.subscribe(entry => {
		if (entry && settings.get('history save')) {
			unsaved.push(entry);
			changed();
		}
	});
	return () => {
		const fresh = unsaved.splice(0);
		if (fresh.length > 0 && settings.get('history save')) {
			const size = settings.get('history size');
			stateFile.update(stored => ({history: lastOf([...stored.history, ...fresh], size)}));
		}
	};
}

/** Restores what was saved, and from then on saves each change. */
export async function remember(session: Session, setup: Customizations, warn: Warn): Promise<void> {
	const folder = stateFolder(session.program);
	const intentFile = new StateFile(path.join(folder, 'marks.json'), intentFormat, warn);
	const intent = session.program.isRepl ? undefined : new IntentMemory(session, intentFile);
	let timer: NodeJS.Timeout | undefined;
	let delay = saveDelay;
	const save = (): void => {
		const began = performance.now();
		clearTimeout(timer);
		timer = undefined;
		intent?.save();
		saveHistory();
		const fairDelay = (performance.now() - began) / saveShare;
		delay = session.breakpoints.count > manyBreakpoints ? Math.max(saveDelay, fairDelay) : saveDelay;
	};

	const changed = (): void => {
		timer ??= setTimeout(save, delay).unref();
	};

	const saveHistory = keepHistory(setup, folder, warn, changed);
	await intent?.restore(warn);
	session.events.subscribe(({type}) => {
		if (type === 'breakpoints' || type === 'displays') {
			changed();
		}
	});
	setup.leaving.subscribe(save);
	endWithProcess(save);
}
