// Keeps history, breakpoints and watches from one run of tdbg to the next.
import path from 'node:path';
import type {Session} from '../../session/api.js';
import {endWithProcess} from '../../support/lifetime.js';
import {expandHome} from '../files.js';
import {lastOf} from '../history.js';
import type {Setup} from '../setup.js';
import {historyFormat, marksFormat, type SavedHistory} from './formats.js';
import {Marks} from './marks.js';
import {stateFolder} from './project.js';
import {StateFile} from './state-file.js';

/** Changes that come together are saved together. */
const saveDelay = 200;
/** A save writes every breakpoint. While thousands are being set, saving gets no more than this share of the time. */
const saveShare = 0.02;

/** Gives what saves the inputs that are new. */
function keepHistory({settings, history}: Setup, folder: string, warn: (text: string) => void, changed: () => void): () => void {
	const unsaved: string[] = [];
	const open = (): StateFile<SavedHistory> => {
		const name = settings.get('history filename');
		const opened = new StateFile(name === 'auto' ? path.join(folder, 'history.json') : expandHome(name), historyFormat, warn, name !== 'auto');
		history.replace([...opened.read().history, ...unsaved]);
		return opened;
	};

	let stateFile = open();
	settings.changed.subscribe(name => {
		stateFile = name === 'history filename' ? open() : stateFile;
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
			stateFile.update(stored => ({history: lastOf([...stored.history, ...fresh], settings.get('history size'))}));
		}
	};
}

/** Restores what was saved, and from then on saves each change. */
export async function remember(session: Session, setup: Setup, warn: (text: string) => void): Promise<void> {
	const folder = stateFolder(session.program);
	const marks = session.program.isRepl ? undefined : new Marks(session, new StateFile(path.join(folder, 'marks.json'), marksFormat, warn));
	let timer: NodeJS.Timeout | undefined;
	let delay = saveDelay;
	const save = (): void => {
		const began = performance.now();
		clearTimeout(timer);
		timer = undefined;
		marks?.save();
		saveHistory();
		delay = session.breakpoints.count > 100 ? Math.max(saveDelay, (performance.now() - began) / saveShare) : saveDelay;
	};

	const changed = (): void => {
		timer ??= setTimeout(save, delay).unref();
	};

	const saveHistory = keepHistory(setup, folder, warn, changed);
	await marks?.restore(warn);
	session.events.subscribe(({type}) => {
		if (type === 'breakpoints' || type === 'displays') {
			changed();
		}
	});
	setup.leaving.subscribe(save);
	endWithProcess(save);
}
