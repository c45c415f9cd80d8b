import annotate from 'svg-annotate/vite';

export default {title: 'Example', vite: {plugins: [annotate()]}};
