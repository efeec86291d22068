// The part of the library that needs Node.
export { loadModel, saveModel } from './model/model-file';
