import type { mediaContract } from '../../ipc/contract/media';
import { MEDIA_SCHEME } from '../../ipc/contract/media-url';
import { defineShellFeature } from '../feature';
import { mediaResponse } from '../media-response';

/** Files are shown from another origin than the page's, which the page may load pictures and sound from but not read. */
export default defineShellFeature({
  schemes: [
    {
      scheme: MEDIA_SCHEME,
      privileges: { standard: true, secure: true, stream: true },
      allowedAs: ['img-src', 'media-src'],
      handle: (request, { worker }) =>
        mediaResponse(request, (slice) => worker<typeof mediaContract>('media').call('read', slice)),
    },
  ],
});
