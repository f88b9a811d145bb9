executable('draw-path', 'draw-path.c',
  dependencies: [natspline_dep, gst_dep, gst_video_dep, cairo_dep, m_dep])
