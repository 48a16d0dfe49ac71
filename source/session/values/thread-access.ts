import type {InspectorClient} from '../../inspector/client.js';
import type {Scripts} from '../../sources/scripts.js';
import type {HelperClient} from '../engine/helper.js';
import type {Evaluator} from './evaluator.js';
import type {Scopes} from './scopes.js';

/** The means of looking inside one thread. None of them moves it. */
export type ThreadAccess = {
	client: InspectorClient;
	scripts: Scripts;
	helper: HelperClient;
	evaluator: Evaluator;
	scopes: Scopes;
};
