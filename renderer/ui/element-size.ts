import { onBeforeUnmount, onMounted, reactive, type ShallowRef } from 'vue';

/** Inside its borders and scroll bars. */
export function useElementSize(element: Readonly<ShallowRef<HTMLElement | null>>): { width: number; height: number } {
  const size = reactive({ width: 0, height: 0 });
  const measure = (): void => {
    size.width = element.value?.clientWidth ?? 0;
    size.height = element.value?.clientHeight ?? 0;
  };
  const observer = new ResizeObserver(measure);
  onMounted(() => {
    measure();
    if (element.value) observer.observe(element.value);
  });
  onBeforeUnmount(() => observer.disconnect());
  return size;
}
