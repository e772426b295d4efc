import type { ComponentType } from 'preact';
import type { ScoredPost } from '../../../shared/post.ts';

/** Shown at the foot of an opened post. */
export const POST_ACTIONS: ComponentType<{ post: ScoredPost }>[] = [];
