import { defineHandlers } from '../backend';
import { noticesContract } from '../contract/notices';

export default defineHandlers(noticesContract, ({ notices }) => ({
  raised: (_, emit) => notices.listen(emit),
}));
