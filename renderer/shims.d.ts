// For tools that read TypeScript alone, ESLint among them. vue-tsc sees the real components.
declare module '*.vue' {
  const component: import('vue').Component;
  export default component;
}
