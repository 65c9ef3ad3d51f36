export { isRequirement, satisfies } from "../../lib/projects.js";
