/** Whether the bytes so far are a whole reply; `maybe` if they could be, but could also go on. */
export type Completeness = 'complete' | 'maybe' | 'incomplete';
