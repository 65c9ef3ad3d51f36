declare module "unicode-property-aliases-ecmascript" {
  const fullNames: ReadonlyMap<string, string>;
  export default fullNames;
}

declare module "unicode-property-value-aliases-ecmascript" {
  const fullNamesByProperty: ReadonlyMap<string, ReadonlyMap<string, string>>;
  export default fullNamesByProperty;
}
