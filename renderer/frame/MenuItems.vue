<script setup lang="ts">
import { Check, ChevronRight } from '@lucide/vue';
import {
  DropdownMenuItem,
  DropdownMenuPortal,
  DropdownMenuSeparator,
  DropdownMenuSub,
  DropdownMenuSubContent,
  DropdownMenuSubTrigger,
} from 'reka-ui';
import type { MenuItem } from '../core/menus';
import { vCut } from '../ui/cut';

defineProps<{ items: MenuItem[] }>();
const emit = defineEmits<{ choose: [item: MenuItem] }>();

/** A guest's pointer moves in jumps. One that lands in the submenu must not count as leaving it. */
function keepOpenOnJump(event: PointerEvent): void {
  const [from, to] = [event.target, event.relatedTarget].map((at) => at instanceof Element && at.closest('.menu'));
  if (to && to !== from) event.stopImmediatePropagation();
}
</script>

<template>
  <template v-for="(item, index) in items" :key="index">
    <DropdownMenuSeparator v-if="index > 0 && items[index - 1]?.group !== item.group" class="menu-line" />
    <DropdownMenuSub v-if="item.children">
      <DropdownMenuSubTrigger class="menu-item" @pointerleave.capture="keepOpenOnJump">
        <span class="menu-icon" />
        <span v-cut class="menu-label">{{ item.label }}</span>
        <ChevronRight aria-hidden="true" />
      </DropdownMenuSubTrigger>
      <DropdownMenuPortal>
        <DropdownMenuSubContent class="menu" loop :side-offset="4" :align-offset="-5" :collision-padding="4">
          <MenuItems :items="item.children" @choose="emit('choose', $event)" />
        </DropdownMenuSubContent>
      </DropdownMenuPortal>
    </DropdownMenuSub>
    <DropdownMenuItem
      v-else
      class="menu-item"
      :role="item.checked === undefined ? 'menuitem' : 'menuitemcheckbox'"
      :aria-checked="item.checked"
      :disabled="item.disabled"
      @select="emit('choose', item)"
    >
      <span class="menu-icon" aria-hidden="true">
        <Check v-if="item.checked" />
        <component :is="item.icon" v-else-if="item.icon && item.checked === undefined" />
      </span>
      <span v-cut class="menu-label">{{ item.label }}</span>
      <span v-if="item.keys" class="menu-keys" aria-hidden="true">{{ item.keys }}</span>
    </DropdownMenuItem>
  </template>
</template>
