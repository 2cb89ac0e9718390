// This holds no Go code. It keeps "go vet ./..." and the like out of node_modules, which has some.
module none
