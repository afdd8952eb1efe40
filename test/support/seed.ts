import fc from 'fast-check';

// Fixed, so that a run can be repeated. GANGWAY_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.GANGWAY_SEED ?? 0x786f4256) });
