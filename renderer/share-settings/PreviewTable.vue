<script setup lang="ts">
import type { Preview, PreviewRow } from '../../electron/ipc/contract/share-settings';
import { formatMode, formatName } from '../core/format';
import { vCut } from '../ui/cut';
import FileIcon from '../ui/FileIcon.vue';

defineProps<{ share: string; preview: Preview; hasMetadata: boolean }>();

const ACCESS: Record<PreviewRow['access'], string> = {
  write: 'Read, write',
  read: 'Read',
  none: 'No access',
  hidden: 'Not shown',
};
</script>

<template>
  <table>
    <caption class="muted">
      Everything belongs to
      {{
        preview.owner
      }}
      and the group
      {{
        preview.group
      }}{{
        hasMetadata ? ', unless the guest has stored another owner or mode' : ''
      }}.
    </caption>
    <thead>
      <tr class="muted">
        <th scope="col">Name</th>
        <th scope="col">On the host</th>
        <th scope="col">Here</th>
        <th scope="col">For you</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="{ name, type, hostMode, mode, access } in preview.rows" :key="name">
        <th scope="row">
          <span class="name" :class="{ inside: name !== '' }">
            <FileIcon data-side="host" :name :type />
            <span v-cut :title="formatName(name || share)">{{ formatName(name || share) }}</span>
          </span>
        </th>
        <td class="muted">
          <code>{{ formatMode(hostMode) }}</code>
        </td>
        <td>
          <code>{{ formatMode(mode) }}</code>
        </td>
        <td :class="{ 'error-text': access === 'none' || access === 'hidden' }">{{ ACCESS[access] }}</td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
table {
  width: 100%;
  border-collapse: collapse;
  table-layout: fixed;
}

caption {
  padding-bottom: var(--space-2);
  text-align: left;
  overflow-wrap: anywhere;
}

th,
td {
  height: 24px;
  padding: 0;
  font-weight: normal;
  text-align: left;
  white-space: nowrap;
}

thead th {
  font-size: var(--font-size-small);
}

thead th + th {
  width: 82px;
}

.name {
  display: flex;
  gap: 6px;
  align-items: center;
  padding-right: var(--space-2);
}

.inside {
  padding-left: var(--space-3);
}
</style>
